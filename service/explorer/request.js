// The panel that gives the view's requests away: as a command, as a file, or as the file of the answer.

import { post } from "./api.js";
import { byId, say } from "./dom.js";
import { hasKey } from "./key.js";
import { save } from "./save.js";
import { REQUESTS, REQUEST_FILE, SNIPPETS, json, needsFile } from "./snippets.js";

const FORMS = ["mat", "npz", "npy"];

let requests = [];
let explain;
let chosenTitle;
let language = "curl";

const chosen = () => requests.find(({ title }) => title === chosenTitle) ?? requests[0];
const tell = (text, kind) => say(byId("request-message"), text, kind);

function show() {
  const request = chosen();
  for (const control of byId("request").querySelectorAll("button, select")) control.disabled = !request;
  tell(
    request && needsFile(request.body)
      ? `This request is too large for a command. Save ${REQUEST_FILE}, which the text below reads.`
      : "",
  );
  if (!request) return byId("snippet").replaceChildren();
  const address = new URL(".", location).href.slice(0, -1);
  byId("snippet").textContent = SNIPPETS[language](address, REQUESTS[request.kind], request.body, hasKey());
  for (const name of Object.keys(SNIPPETS)) byId(`show-${name}`).setAttribute("aria-pressed", name === language);
  for (const form of FORMS) byId(`download-${form}`).hidden = !REQUESTS[request.kind].forms?.includes(form);
}

/** Each of `offered` has a `title`, a `body`, and a `kind` of snippets.js. `explainErrors(errors)` words a refusal. */
export function offerRequests(offered, explainErrors) {
  [requests, explain] = [offered, explainErrors];
  if (requests.length) {
    byId("which-request").replaceChildren(
      ...requests.map(({ title }) => new Option(title, title, false, title === chosenTitle)),
    );
    byId("which-request").hidden = requests.length < 2;
  }
  show();
}

async function download(form) {
  const [{ kind, body }, explainErrors] = [chosen(), explain];
  const name = `${kind}.${form}`;
  tell(`Computing ${name}…`);
  try {
    const { headers, content } = await post(`${REQUESTS[kind].route}/${form}`, body, "blob");
    save(name, content);
    const warnings = Object.values(JSON.parse(headers.get("Mimocorr-Messages") ?? "{}")).map((message) => ({
      field: "",
      message,
    }));
    const outdated = requests.some((request) => request.body === body)
      ? ""
      : " It is for the settings at the time of your click.";
    tell(`Saved ${name}.${outdated}\n${explainErrors(warnings)}`.trim(), warnings.length || outdated ? "warning" : "");
  } catch (problem) {
    tell(explainErrors(problem.errors), "error");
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
byId("save-request").addEventListener("click", () =>
  save(REQUEST_FILE, new Blob([json(chosen().body)], { type: "application/json" })),
);
