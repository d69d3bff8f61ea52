// The form: built from the table of fields, writing into the state, and showing messages beside the fields.

import { byId, html, say } from "./dom.js";
import { GROUPS } from "./fields.js";
import { get, isObject, set } from "./state.js";

const messageFor = (path) => html("p", { class: "message", id: `${path}-message`, "data-path": path, role: "status" });
const described = (path) => ({ id: path, "aria-describedby": `${path}-message` });

function numberControl(field, path, state, changed) {
  const box = html("input", { ...described(path), type: "number", step: "any", placeholder: field.hint });
  const range = field.range && html("input", { type: "range", ...field.range, id: `${path}-slider`, "aria-label": field.label });
  box.value = typeof get(state, path) === "number" ? get(state, path) : "";
  const followBox = () => range && (range.value = box.value || field.hint);
  followBox();
  box.addEventListener("input", () => {
    if (box.validity.badInput) return say(byId(`${path}-message`), "Type a number.", "error");
    followBox();
    set(state, path, box.value === "" ? undefined : box.valueAsNumber);
    changed(false);
  });
  range?.addEventListener("input", () => {
    box.value = range.value;
    set(state, path, range.valueAsNumber);
    changed(false);
  });
  const label = html("label", { for: path }, field.label);
  return [html("div", { class: "control" }, label, box, range ?? "", messageFor(path))];
}

function choiceControl(field, path, state, changed) {
  const chosen = String(field.chosen(get(state, path)));
  const known = Object.hasOwn(field.options, chosen);
  const options = Object.entries(field.options).map(([value, { name }]) => html("option", { value }, name ?? value));
  const select = html("select", described(path), ...options, known ? "" : html("option", { value: chosen }, chosen.slice(0, 24)));
  select.value = chosen;
  select.addEventListener("change", () => {
    const [old, start] = [get(state, path), field.options[select.value].start];
    const kept = (field.keep ?? []).filter((name) => old?.[name] !== undefined).map((name) => [name, old[name]]);
    set(state, path, isObject(start) ? { ...start, ...Object.fromEntries(kept) } : start);
    changed(true);
  });
  const others = field.others && Object.hasOwn(field.others, chosen) ? field.others[chosen] : [];
  const fields = known ? (field.options[chosen].fields ?? []) : others;
  return [
    html("div", { class: "control" }, html("label", { for: path }, field.label), select, messageFor(path)),
    ...fields.flatMap((child) => control(child, `${path}.${child.key}`, state, changed)),
  ];
}

const control = (field, ...rest) => (field.options ? choiceControl : numberControl)(field, ...rest);

/** `changed(rebuild)` is called after each edit; `rebuild` says that other controls are now due. */
export function buildControls(state, changed) {
  const focused = document.activeElement?.id;
  const groups = Object.entries(GROUPS).map(([title, fields]) =>
    html("fieldset", {}, html("legend", {}, title), ...fields.flatMap((field) => control(field, field.key, state, changed))),
  );
  byId("controls").replaceChildren(...groups);
  if (focused) byId(focused)?.focus();
}

export function clearMessages() {
  for (const node of document.querySelectorAll("[data-path]")) say(node, "");
  for (const node of document.querySelectorAll("[aria-invalid]")) node.removeAttribute("aria-invalid");
}

/** Show a message at the control nearest to an API path. Returns whether there was one. */
export function showBeside(field, message, kind) {
  const full = field.replace(/^bs[._]/, "").replace(/^hexagonal\./, "network.");
  for (const steps = full.split("."); steps.length; steps.pop()) {
    const path = steps.join(".");
    const node = byId(`${path}-message`);
    if (!node?.dataset.path) continue;
    if (!node.textContent) say(node, path === full || kind === "warning" ? message : `${full}: ${message}`, kind);
    if (kind === "error") byId(path).setAttribute("aria-invalid", "true");
    return true;
  }
  return false;
}
