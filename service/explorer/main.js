// Draws the page from its state, and turns what the user does into changes of that state.

import { linkTo } from "./address.js";
import { button, byId, html, say } from "./dom.js";
import { watchFiles } from "./files/drops.js";
import { controlsOf } from "./forms/controls.js";
import { showForm } from "./forms/form.js";
import { showJson } from "./json-editor.js";
import { watchKey } from "./key.js";
import { same } from "./paths.js";
import { Figure } from "./plots/figure.js";
import { Run } from "./run.js";
import { change, openView, shown, watchState } from "./state.js";
import { carry } from "./views/carry.js";
import { VIEWS } from "./views/index.js";

let built; // the view whose presets and figures are on the page
let figures = new Map();
let run;

/** A preset also forgets the options that were chosen before it. */
function loadPreset(preset) {
  const { view, settings } = shown();
  const wereOwn = ![view.start, ...Object.values(view.presets)].some((known) => same(known, settings));
  change((workspace) => {
    Object.assign(workspace, { settings: structuredClone(preset), unchosen: {} });
    return wereOwn && "The preset replaces your settings. The browser's Back button restores them.";
  });
}

function carryTo(name) {
  const from = shown();
  change((workspace) => carry(from, VIEWS[name], workspace.settings), { view: name });
}

function buildView(name, view) {
  built = view;
  for (const tab of byId("views").children) tab.setAttribute("aria-current", tab.id === `view-${name}`);
  byId("presets").replaceChildren(
    ...Object.entries(view.presets).map(([title, settings]) => button(title, () => loadPreset(settings))),
  );
  const others = Object.entries(VIEWS).filter(([other, each]) => other !== name && !each.drops);
  byId("carry-to").replaceChildren(...others.map(([other, { title }]) => button(title, () => carryTo(other))));
  byId("chooser").hidden = !view.drops;
  byId("chooser-label").textContent = view.drops?.label;
  byId("welcome").textContent = view.drops?.welcome;
  for (const figure of figures.values()) figure.show();
  figures = new Map(Object.entries(view.figures).map(([figure, title]) => [figure, new Figure(figure, title)]));
  byId("plots").replaceChildren(...[...figures.values()].map((figure) => figure.node));
  byId("plots").classList.toggle("large", Boolean(view.largeFigures));
}

function render() {
  const { name, view, notice, settings, unchosen, kept } = shown();
  const { controls, effective, remarks } = controlsOf(view, { settings, unchosen });
  if (view !== built) buildView(name, view);
  showForm(controls);
  showJson();
  const isEmpty = view.drops?.areAwaited(effective) ?? false;
  for (const id of ["plots", "request", "json-editor"]) byId(id).hidden = isEmpty;
  byId("welcome").hidden = !isEmpty;
  byId("carry").hidden = isEmpty || !effective.array;
  for (const preset of byId("presets").children)
    preset.setAttribute("aria-pressed", same(view.presets[preset.textContent], settings));
  say(byId("notice"), notice.text ?? "", notice.kind);
  byId("remarks").replaceChildren(...remarks.map((text) => html("p", { class: "message" }, text)));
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

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => figures.forEach((figure) => figure.draw()));

watchFiles((files) => {
  const view = shown().view.drops ? shown().name : "files";
  change((workspace) => VIEWS[view].drops.add(workspace, files), { view });
});
watchKey(render);
watchState(render);
