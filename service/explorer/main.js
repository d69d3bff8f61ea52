// Wires the page together. Each view keeps its own state, and every edit of one ends in `changed`.

import { checked, readAddress, writeAddress } from "./address.js";
import { hasKey, useKey } from "./api.js";
import { buildFigures, markOutdated, refresh } from "./board.js";
import { button, byId, say } from "./dom.js";
import { buildControls } from "./forms/controls.js";
import { json } from "./snippets.js";
import { watchFiles } from "./uploads.js";
import { stateOfFiles } from "./views/files.js";
import { VIEWS } from "./views/index.js";

const REFRESH_MS = 120; // gathers the steps of a moving slider into one run

const states = Object.fromEntries(Object.entries(VIEWS).map(([name, view]) => [name, structuredClone(view.start)]));
let shown;
let refreshTimer;

function simulate() {
  states[shown].simulate = {};
  changed({ rebuild: true });
}

function showJson() {
  if (byId("json-editor").open && document.activeElement !== byId("json")) byId("json").value = json(states[shown], 2);
}

function changed({ rebuild = false } = {}) {
  const [view, state] = [VIEWS[shown], states[shown]];
  const empty = !state.array;
  if (rebuild) buildControls(empty ? {} : view.groups, state, changed);
  for (const id of ["plots", "request", "json-editor", "carry"]) byId(id).hidden = empty;
  byId("welcome").hidden = !empty;
  for (const preset of byId("presets").children) {
    preset.setAttribute("aria-pressed", JSON.stringify(view.presets[preset.textContent]) === JSON.stringify(state));
  }
  showJson();
  for (const id of ["json-message", "notice"]) say(byId(id), "");
  say(byId("link-message"), writeAddress(shown, state) ? "" : "This is too large for a link. Save the request to keep it.");
  markOutdated();
  clearTimeout(refreshTimer);
  const canSimulate = view.simulates && !state.simulate;
  refreshTimer = setTimeout(() => refresh(view, state, canSimulate ? simulate : undefined), REFRESH_MS);
}

function load(state) {
  states[shown] = structuredClone(state);
  changed({ rebuild: true });
}

function carryAntennaTo(name) {
  states[name].array = structuredClone(states[shown].array);
  open(name);
}

function open(name) {
  shown = name;
  const view = VIEWS[name];
  for (const tab of byId("views").children) tab.setAttribute("aria-current", tab.id === `view-${name}`);
  byId("presets").replaceChildren(...Object.entries(view.presets).map(([title, state]) => button(title, () => load(state))));
  const others = Object.entries(VIEWS).filter(([other]) => other !== name && other !== "files");
  byId("carry-to").replaceChildren(...others.map(([other, { title }]) => button(title, () => carryAntennaTo(other))));
  byId("file-options").hidden = name !== "files";
  buildFigures(view.figures);
  changed({ rebuild: true });
}

function openAddress() {
  try {
    const found = readAddress();
    Object.assign(states, found.states);
    open(found.view);
  } catch (error) {
    states.antenna = structuredClone(VIEWS.antenna.start);
    open("antenna");
    say(byId("notice"), `The link cannot be read (${error.message}), so the first preset is shown.`, "error");
  }
}

byId("views").append(...Object.entries(VIEWS).map(([name, { title }]) => button(title, () => open(name), { id: `view-${name}` })));
byId("controls").addEventListener("submit", (event) => event.preventDefault());
byId("resume").addEventListener("click", () => changed());

byId("json-editor").addEventListener("toggle", showJson);
byId("json").addEventListener("input", ({ target }) => {
  try {
    load(checked(JSON.parse(target.value), VIEWS[shown]));
  } catch (error) {
    say(byId("json-message"), `Not applied: ${error.message}`, "error");
  }
});

watchFiles(
  () => shown === "files" || open("files"),
  (answers, again) => {
    states.files = stateOfFiles(answers, again ? states.files : undefined);
    if (shown === "files") changed({ rebuild: true });
  },
);

addEventListener("keywanted", () => {
  byId("key-form").hidden = false;
  say(byId("key-message"), hasKey() ? "That key was refused." : "", "error");
  if (!byId("controls").contains(document.activeElement)) byId("key").focus();
});
byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  useKey(byId("key").value.trim());
  byId("key-form").hidden = true;
  changed();
});

addEventListener("hashchange", openAddress);
openAddress();
