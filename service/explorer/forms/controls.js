// The form: built from a view's fields, and writing into its state.

import { byId, html } from "../dom.js";
import { parseNumber, tidy } from "../numbers.js";
import { get, isObject, set } from "../paths.js";
import { messageFor, unreadableNumbers } from "./messages.js";

const LONGEST_OPTION = 24; // characters shown of a value that came from a link and is none of ours

let conditions = []; // each `wanted` that the present controls depend on, with its answer

const isOutdated = (state) => conditions.some(([wanted, answer]) => Boolean(wanted(state)) !== answer);

const described = (path) => ({ id: path, "aria-describedby": `${path}-message` });

/** Rebuild the controls. The boxes with these ids keep their text, which the state does not hold. */
function rebuildKeeping(ids, changed) {
  const old = ids.map(byId);
  changed({ rebuild: true });
  for (const { id, value, selectionStart } of old) {
    if (!byId(id)) continue;
    byId(id).value = value;
    byId(id).selectionStart = byId(id).selectionEnd = selectionStart;
  }
}

const isWithin = (id, path) => `${id}.`.startsWith(`${path}.`);

const unreadableIds = () => unreadableNumbers().map(({ field }) => field);

/** A text box, since a browser's own number box drops the comma of 2,5. `field.scale` is the state's unit in the box's. */
function numberBox(field, path, state, changed) {
  const box = html("input", { ...described(path), class: "number", placeholder: field.hint, "aria-label": field.label });
  const [value, scale] = [get(state, path), field.scale ?? 1];
  box.value = typeof value === "number" ? tidy(value * scale) : "";
  box.addEventListener("input", () => {
    const typed = parseNumber(box.value);
    if (!Number.isNaN(typed)) set(state, path, typed === undefined ? undefined : typed / scale);
    if (isOutdated(state)) rebuildKeeping([path, ...unreadableIds()], changed);
    else changed();
  });
  return box;
}

function sliderFor(box, field) {
  const range = html("input", { type: "range", ...field.range, id: `${box.id}-slider`, "aria-label": field.label });
  const followBox = () => (range.value = parseNumber(box.value) ?? field.hint);
  followBox();
  box.addEventListener("input", followBox);
  range.addEventListener("input", () => {
    box.value = range.value;
    box.dispatchEvent(new Event("input"));
  });
  return range;
}

function numberControl(field, path, state, changed) {
  const box = numberBox(field, path, state, changed);
  const label = html("label", { for: path }, field.label);
  return [html("div", { class: "control" }, label, box, field.range ? sliderFor(box, field) : "", messageFor(path))];
}

/** A row for each of `field.rows(state)`, which are names, and a box for each of `field.columns`. */
function tableControl(field, path, state, changed) {
  const head = html("tr", {}, html("th", {}, field.label), ...field.columns.map(({ label }) => html("th", {}, label)));
  const messages = [];
  const rows = field.rows(state).map((name, index) => {
    const cells = field.columns.map((column) => {
      const place = `${path}.${index}.${column.key}`;
      messages.push(messageFor(place));
      return html("td", {}, numberBox({ ...column, label: `${column.label} of ${name}` }, place, state, changed));
    });
    return html("tr", {}, html("th", { scope: "row" }, name), ...cells);
  });
  return [html("table", { id: path }, head, ...rows), ...messages, messageFor(path)];
}

/** `field.after(state)` may bring the rest of the state into line with a new choice. */
function choiceControl(field, path, state, changed) {
  const chosen = String(field.chosen(get(state, path), state));
  const known = Object.hasOwn(field.options, chosen);
  const options = Object.entries(field.options).map(([value, { name }]) => html("option", { value }, name ?? value));
  if (!known) options.push(html("option", { value: chosen, disabled: "" }, chosen.slice(0, LONGEST_OPTION)));
  const select = html("select", described(path), ...options);
  select.value = chosen;
  select.addEventListener("change", () => {
    const [old, start] = [get(state, path), field.options[select.value].start];
    const kept = (field.keep ?? []).filter((name) => old?.[name] !== undefined).map((name) => [name, old[name]]);
    set(state, path, isObject(start) ? { ...start, ...Object.fromEntries(kept) } : start);
    field.after?.(state);
    const survives = (id) => !isWithin(id, path) || field.keep?.some((name) => isWithin(id, `${path}.${name}`));
    rebuildKeeping(unreadableIds().filter(survives), changed);
  });
  const others = field.others && Object.hasOwn(field.others, chosen) ? field.others[chosen] : [];
  const fields = known ? (field.options[chosen].fields ?? []) : others;
  return [
    html("div", { class: "control" }, html("label", { for: path }, field.label), select, messageFor(path)),
    ...fields.flatMap((child) => control(child, `${path}.${child.key}`, state, changed)),
  ];
}

function control(field, path, state, changed) {
  if (field.wanted) {
    const answer = Boolean(field.wanted(state));
    conditions.push([field.wanted, answer]);
    if (!answer) return [];
  }
  const build = field.options ? choiceControl : field.columns ? tableControl : numberControl;
  return build(field, path, state, changed);
}

/** `groups` holds lists of fields by title. `changed({rebuild})` follows each edit, and says if other controls are due. */
export function buildControls(groups, state, changed) {
  const focused = document.activeElement?.id;
  conditions = [];
  const fieldsets = Object.entries(groups).flatMap(([title, fields]) => {
    const controls = fields.flatMap((field) => control(field, field.key, state, changed));
    return controls.length ? [html("fieldset", {}, html("legend", {}, title), ...controls)] : [];
  });
  byId("controls").replaceChildren(...fieldsets);
  if (focused) byId(focused)?.focus();
}
