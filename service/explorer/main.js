// Wires the page together: presets, the URL, the key, files in and out, and the request's text.

import { hasKey, send, useKey } from "./api.js";
import { buildFigures, refresh } from "./board.js";
import { buildControls } from "./controls.js";
import { byId, html, say } from "./dom.js";
import { watchFiles } from "./files.js";
import { PRESETS } from "./presets.js";
import { SNIPPETS, json } from "./snippets.js";
import { firstPreset, fromUrl, linkEnd, parse, toUrl } from "./state.js";

const REFRESH_MS = 80; // while a slider moves, long enough for the quick plots to arrive in between

let state = firstPreset();
let language = "curl";
let refreshDue = false;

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
  if (!toUrl(state)) say(byId("request-message"), "This request is too large for a link; copy it to keep it.");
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

watchFiles((change) => {
  state.array = change(state.array);
  changed(true);
});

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
