// The panel that gives the view's request away: as a command, as a file, or as the file of its answer.

import { hasKey, send } from "./api.js";
import { byId, say } from "./dom.js";
import { save } from "./save.js";
import { REQUEST_FILE, SNIPPETS, json, needsFile } from "./snippets.js";

const ROUTES_WITH_FILES = ["correlation", "time-frequency"];
const FORMS = ["mat", "npz"];

let requests = [];
let chosenTitle;
let language = "curl";

const chosen = () => requests.find(({ title }) => title === chosenTitle) ?? requests[0];
const tell = (text, kind) => say(byId("request-message"), text, kind);

function show() {
  const request = chosen();
  for (const control of byId("request").querySelectorAll("button")) control.disabled = !request;
  if (!request) return byId("snippet").replaceChildren();
  const address = new URL(".", location).href.slice(0, -1);
  byId("snippet").textContent = SNIPPETS[language](address, request, hasKey());
  for (const name of Object.keys(SNIPPETS)) byId(`show-${name}`).setAttribute("aria-pressed", name === language);
  for (const form of FORMS) byId(`download-${form}`).hidden = !ROUTES_WITH_FILES.includes(request.route);
  tell(needsFile(request.body) ? `This request is too large for a command. Save ${REQUEST_FILE}, which the text below reads.` : "");
}

/** Each has a route and a body, and a title if there are several. */
export function offerRequests(offered) {
  requests = offered;
  byId("which-request").replaceChildren(...requests.map(({ title }) => new Option(title, title, false, title === chosenTitle)));
  byId("which-request").hidden = requests.length < 2;
  show();
}

async function download(form) {
  const { route, body } = chosen();
  tell(`Computing the .${form} file…`);
  try {
    save(`${route}.${form}`, await (await send(`${route}/${form}`, body)).blob());
    tell(`Saved ${route}.${form}.`);
  } catch (problem) {
    tell(problem.message, "error");
  }
}

async function copy() {
  try {
    await navigator.clipboard.writeText(byId("snippet").textContent);
    tell("Copied.");
  } catch {
    // Pages served over plain HTTP have no clipboard object.
    getSelection().selectAllChildren(byId("snippet"));
    tell(document.execCommand("copy") ? "Copied." : "Selected; press Ctrl+C to copy.");
  }
}

for (const name of Object.keys(SNIPPETS)) {
  byId(`show-${name}`).addEventListener("click", () => {
    language = name;
    show();
  });
}
byId("which-request").addEventListener("change", ({ target }) => {
  chosenTitle = target.value;
  show();
});
for (const form of FORMS) byId(`download-${form}`).addEventListener("click", () => download(form));
byId("copy").addEventListener("click", copy);
byId("save-request").addEventListener("click", () => save(REQUEST_FILE, new Blob([json(chosen().body)], { type: "application/json" })));
