// The controls on the page. Each is built once and then follows the state, so it keeps the focus, the caret and a drag.

import { arrange, button, byId, html, say } from "../dom.js";
import { inPageWords } from "../messages/wording.js";
import { parseNumber } from "../numbers.js";
import { same } from "../paths.js";
import { change } from "../state.js";

let widgets = new Map(); // each has a `node`, and `show(control, controls)`, which brings it up to date

const messageFor = (id) => html("p", { class: "message", id: `${id}-message`, "data-control": id, role: "status" });
const described = (id) => ({ id, "aria-describedby": `${id}-reason ${id}-message` });

/** A text box, since a browser's own number box drops the comma of 2,5. */
function numberBox({ id, label }) {
  const box = html("input", { ...described(id), class: "number", "aria-label": label });
  let edit;
  box.addEventListener("input", () => change((workspace) => edit(workspace, box.value), { control: id }));
  function show(control) {
    edit = control.edit;
    // What was typed stays as it is, such as "2," on its way to "2,5".
    if (box.value !== control.text && parseNumber(box.value) !== parseNumber(control.text)) box.value = control.text;
    Object.assign(box, { placeholder: control.hint, disabled: Boolean(control.locked) });
  }
  return { node: box, show };
}

/** Puts an input beside its label, above the reason of a rule and the place for a message. */
function labelled({ id, label }, input, ...more) {
  const reason = html("p", { class: "message", id: `${id}-reason` });
  const node = html(
    "div",
    { class: "control" },
    html("label", { for: id }, label),
    input.node,
    ...more,
    reason,
    messageFor(id),
  );
  function show(control) {
    input.show(control);
    say(reason, control.reason ?? "");
    node.classList.toggle("locked", Boolean(control.locked));
  }
  return { node, show };
}

function numberWidget(first) {
  const box = numberBox(first);
  if (!first.range) return labelled(first, box);
  const range = html("input", { type: "range", ...first.range, id: `${first.id}-slider`, "aria-label": first.label });
  range.addEventListener("input", () => {
    box.node.value = range.value;
    box.node.dispatchEvent(new Event("input"));
  });
  function show(control) {
    box.show(control);
    Object.assign(range, { value: parseNumber(control.text) ?? control.hint, hidden: Boolean(control.locked) });
  }
  return labelled(first, { node: box.node, show }, range);
}

function choiceWidget(first) {
  const select = html("select", described(first.id));
  let shown = {};
  select.addEventListener("change", () => change((workspace) => shown.edit(workspace, select.value)));
  function show(control) {
    if (!same(control.options, shown.options))
      select.replaceChildren(...control.options.map(([value, name]) => new Option(name, value)));
    Object.assign(select, { value: control.chosen, disabled: Boolean(control.locked) });
    shown = control;
  }
  return labelled(first, { node: select, show });
}

function tableWidget({ id, label, heads, rows }) {
  const boxes = rows.map(({ cells }) => cells.map(numberBox));
  const head = html("tr", {}, ...[label, ...heads].map((text) => html("th", {}, text)));
  const lines = rows.map(({ name }, row) =>
    html("tr", {}, html("th", { scope: "row" }, name), ...boxes[row].map(({ node }) => html("td", {}, node))),
  );
  const messages = [...rows.flatMap(({ cells }) => cells.map((cell) => cell.id)), id].map(messageFor);
  const show = (control) =>
    control.rows.forEach(({ cells }, row) => cells.forEach((cell, column) => boxes[row][column].show(cell)));
  return { node: html("div", {}, html("table", { id, tabindex: -1 }, head, ...lines), ...messages), show };
}

function fileWidget({ id, label }) {
  const [lines, buttons] = [html("div"), html("div", { class: "buttons" })];
  function show({ text, warnings, errors, buttons: edits }, controls) {
    const worded = (kind) => (found) => html("p", { class: `message ${kind}` }, inPageWords(found, controls, id));
    lines.replaceChildren(
      html("p", { class: "message" }, text),
      ...warnings.map(worded("warning")),
      ...errors.map(worded("error")),
    );
    buttons.replaceChildren(...Object.entries(edits).map(([title, edit]) => button(title, () => change(edit))));
  }
  return {
    node: html("div", { class: "file", id, tabindex: -1 }, html("b", {}, label), lines, messageFor(id), buttons),
    show,
  };
}

const BUILDERS = { number: numberWidget, choice: choiceWidget, table: tableWidget, file: fileWidget };

/** Shows the `controls` of controls.js, each in the box of its group. */
export function showForm(controls) {
  const before = widgets;
  widgets = new Map();
  function widget(identity, build) {
    const key = JSON.stringify(identity);
    return widgets.set(key, before.get(key) ?? build()).get(key);
  }
  const fieldsets = [...new Set(controls.map(({ group }) => group))].map((title) => {
    const { node, legend } = widget(title, () => ({ node: html("fieldset"), legend: html("legend", {}, title) }));
    const members = controls
      .filter(({ group }) => group === title)
      .map((control) => {
        const { kind, id, label, range, rows } = control;
        const member = widget([kind, id, label, range, rows?.map(({ name }) => name)], () => BUILDERS[kind](control));
        member.show(control, controls);
        return member.node;
      });
    arrange(node, [legend, ...members]);
    return node;
  });
  arrange(byId("controls"), fieldsets);
}

export function clearMarks() {
  for (const node of document.querySelectorAll("[data-control]")) say(node, "");
  for (const node of document.querySelectorAll("[aria-invalid]")) node.removeAttribute("aria-invalid");
}

/** Shows an error or a warning beside the control with this id. */
export function mark(id, text, kind) {
  say(byId(`${id}-message`), text, kind);
  if (kind === "error") byId(id).setAttribute("aria-invalid", "true");
}

/** Scrolls to the control with this id, and gives it the focus. */
export function reveal(id) {
  byId(id).scrollIntoView({ block: "center" });
  byId(id).focus({ preventScroll: true });
}
