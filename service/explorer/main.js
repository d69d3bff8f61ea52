// Draws the page from its state, and turns what the user does into changes of that state.

import { checked, linkTo } from "./address.js";
import { button, byId, html, say } from "./dom.js";
import { watchFiles } from "./files/drops.js";
import { controlsOf } from "./forms/controls.js";
import { showForm } from "./forms/form.js";
import { watchKey } from "./key.js";
import { same } from "./paths.js";
import { Figure } from "./plots/figure.js";
import { Run } from "./run.js";
import { json } from "./snippets.js";
import { change, openView, shown, watchState } from "./state.js";
import { carry, takesArrays } from "./views/carry.js";
import { VIEWS } from "./views/index.js";

let built; // the view whose presets and figures are on the page
let figures = new Map();
let run;

const replaceSettings = (settings) => (workspace) => void (workspace.settings = structuredClone(settings));

/** A preset also forgets the options that were chosen before it. */
function loadPreset(settings) {
  change((workspace) => void Object.assign(workspace, { settings: structuredClone(settings), unchosen: {} }));
}

function carryTo(name) {
  const from = shown();
  change((workspace) => carry(from, VIEWS[name], workspace.settings), { view: name });
}

function buildView(name, view) {
  for (const tab of byId("views").children) tab.setAttribute("aria-current", tab.id === `view-${name}`);
  byId("presets").replaceChildren(
    ...Object.entries(view.presets).map(([title, settings]) => button(title, () => loadPreset(settings))),
  );
  const others = Object.entries(VIEWS).filter(([other, each]) => other !== name && takesArrays(each));
  byId("carry-to").replaceChildren(...others.map(([other, { title }]) => button(title, () => carryTo(other))));
  byId("chooser").hidden = !view.files;
  byId("chooser-label").textContent = view.files?.label;
  byId("welcome").textContent = view.files?.welcome;
  for (const figure of figures.values()) figure.show();
  figures = new Map(Object.entries(view.figures).map(([figure, title]) => [figure, new Figure(figure, title)]));
  byId("plots").replaceChildren(...[...figures.values()].map((figure) => figure.node));
  byId("plots").classList.toggle("large", Boolean(view.largeFigures));
}

function showJson() {
  if (byId("json-editor").open && document.activeElement !== byId("json"))
    byId("json").value = json(shown().settings, 2);
}

function render() {
  const { name, view, notice, settings, unchosen, kept } = shown();
  const { controls, effective, remarks } = controlsOf(view, { settings, unchosen });
  if (view !== built) buildView(name, (built = view));
  showForm(controls);
  showJson();
  const isEmpty = view.files?.areMissing(effective) ?? false;
  for (const id of ["plots", "request", "json-editor"]) byId(id).hidden = isEmpty;
  byId("welcome").hidden = !isEmpty;
  byId("carry").hidden = isEmpty || !settings.array;
  for (const preset of byId("presets").children)
    preset.setAttribute("aria-pressed", same(view.presets[preset.textContent], settings));
  say(byId("notice"), notice.text ?? "", notice.kind);
  byId("remarks").replaceChildren(...remarks.map((text) => html("p", { class: "message" }, text)));
  say(byId("json-message"), "");
  say(
    byId("link-message"),
    linkTo(name, settings).fits ? "" : "This is too large for a link. Save the request to share it.",
  );
  run?.abort();
  run = new Run({ view, settings: effective, controls, figures, kept });
  run.start();
}

byId("views").append(
  ...Object.entries(VIEWS).map(([name, { title }]) => button(title, () => openView(name), { id: `view-${name}` })),
);
byId("controls").addEventListener("submit", (event) => event.preventDefault());
byId("cancel").addEventListener("click", () => run.cancel());
byId("resume").addEventListener("click", render);
// Cancel moves the page, so the second half of a double click could land on any button above the plots.
byId("outcome").addEventListener("click", (event) => event.detail > 1 && event.stopPropagation(), { capture: true });

byId("json-editor").addEventListener("toggle", showJson);
byId("json").addEventListener("input", ({ target }) => {
  try {
    change(replaceSettings(checked(JSON.parse(target.value), shown().view)), { control: "json" });
  } catch (error) {
    say(byId("json-message"), `Not applied: ${error.message}`, "error");
  }
});

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => figures.forEach((figure) => figure.draw()));

watchFiles((files) => {
  const view = shown().view.files ? shown().name : "files";
  change(({ settings }) => VIEWS[view].files.add(settings, files), { view });
});
watchKey(render);
watchState(render);
