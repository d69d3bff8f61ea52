// Wires the page together: presets, the URL, the key, files in and out, and the request's text.

import { hasKey, post, send, useKey } from "./api.js";
import { buildFigures, refresh } from "./board.js";
import { buildControls } from "./controls.js";
import { byId, html, say } from "./dom.js";
import { PRESETS } from "./presets.js";
import { SNIPPETS, json } from "./snippets.js";
import { firstPreset, fromUrl, linkEnd, parse, set, toUrl } from "./state.js";

const REFRESH_MS = 80; // while a slider moves, long enough for the quick plots to arrive in between

let state = firstPreset();
let language = "curl";
let refreshDue = false;
let latestFile;

const request = () => ({ bs: linkEnd(state) });

function showRequest() {
  const url = new URL("v1/correlation", location.origin + location.pathname).href;
  byId("snippet").textContent = SNIPPETS[language](url, request(), hasKey());
  for (const name of Object.keys(SNIPPETS)) byId(`show-${name}`).setAttribute("aria-pressed", name === language);
}

function changed(rebuild) {
  if (rebuild) buildControls(state, changed);
  if (document.activeElement !== byId("json")) byId("json").value = json(linkEnd(state), 2);
  for (const button of byId("presets").children) {
    button.setAttribute("aria-pressed", JSON.stringify(PRESETS[button.textContent]) === JSON.stringify(state));
  }
  for (const id of ["request-message", "json-message", "notice"]) say(byId(id), "");
  showRequest();
  toUrl(state);
  if (refreshDue) return;
  refreshDue = true;
  setTimeout(() => {
    refreshDue = false;
    refresh(state);
  }, REFRESH_MS);
}

function load(next) {
  state = structuredClone(next);
  changed(true);
}

function loadUrl() {
  try {
    load(fromUrl());
  } catch (error) {
    load(firstPreset());
    say(byId("notice"), `The link cannot be read (${error.message}), so the first preset is shown.`, "error");
  }
}

async function readPattern(file) {
  if (!(latestFile = file)) return;
  say(byId("msi-message"), `Reading ${file.name}…`);
  try {
    const { pattern, name, downtilt_deg: tilt, warnings } = await post("patterns/msi", file);
    if (file !== latestFile) return;
    set(state, "array.pattern", pattern);
    changed(true);
    const lines = [`${name ?? file.name}: ${pattern.gain_dbi} dBi, downtilt ${tilt}°`, ...warnings.map((each) => each.message)];
    say(byId("msi-message"), lines.join("\n"), warnings.length ? "warning" : "");
  } catch (problem) {
    if (file === latestFile) say(byId("msi-message"), `${file.name}: ${problem.message}`, "error");
  }
  byId("msi-message").scrollIntoView({ block: "nearest" });
}

async function download(form) {
  say(byId("request-message"), `Computing the .${form} file…`);
  try {
    const href = URL.createObjectURL(await (await send(`correlation/${form}`, request())).blob());
    html("a", { href, download: `correlation.${form}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    say(byId("request-message"), `Saved R_BS in correlation.${form}.`);
  } catch (problem) {
    say(byId("request-message"), problem.message, "error");
  }
}

async function copy() {
  try {
    await navigator.clipboard.writeText(byId("snippet").textContent);
    say(byId("request-message"), "Copied.");
  } catch {
    // Pages served over plain HTTP have no clipboard object.
    getSelection().selectAllChildren(byId("snippet"));
    say(byId("request-message"), document.execCommand("copy") ? "Copied." : "Selected; press Ctrl+C to copy.");
  }
}

for (const [name, preset] of Object.entries(PRESETS)) {
  byId("presets").appendChild(html("button", { type: "button" }, name)).addEventListener("click", () => load(preset));
}
for (const name of Object.keys(SNIPPETS)) {
  byId(`show-${name}`).addEventListener("click", () => {
    language = name;
    showRequest();
  });
}
for (const form of ["mat", "npz"]) byId(`download-${form}`).addEventListener("click", () => download(form));
byId("copy").addEventListener("click", copy);
byId("controls").addEventListener("submit", (event) => event.preventDefault());

byId("json").addEventListener("input", ({ target }) => {
  try {
    load(parse(target.value, state));
  } catch (error) {
    say(byId("json-message"), `Not applied: ${error.message}`, "error");
  }
});

byId("msi").addEventListener("change", ({ target }) => {
  readPattern(target.files[0]);
  target.value = ""; // so that the same file can be chosen again once it is mended
});
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") readPattern(event.dataTransfer.files[0]);
  });
}

addEventListener("keywanted", () => {
  byId("key-form").hidden = false;
  say(byId("key-message"), hasKey() ? "That key was refused." : "", "error");
  if (!byId("controls").contains(document.activeElement)) byId("key").focus();
});
byId("key-form").addEventListener("submit", (event) => {
  event.preventDefault();
  useKey(byId("key").value.trim());
  byId("key-form").hidden = true;
  changed(false);
});

addEventListener("hashchange", loadUrl);
buildFigures();
loadUrl();
