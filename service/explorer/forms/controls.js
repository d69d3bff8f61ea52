// What each control shows for a workspace, and what an edit of it does. form.js puts the controls on the page.

import { parseNumber, tidy } from "../numbers.js";
import { get, isObject, isWithin, join, set } from "../paths.js";
import { inEffect } from "../rules.js";
import { nameOf } from "./names.js";

const LONGEST_OPTION = 24; // characters shown of a value that came from a link and is none of ours

/** An edit of a block that only stands in, such as a file's first spectrum, makes that block the user's own. */
function adopt(settings, path, { effective, outcomes }) {
  for (const outer of outcomes.flatMap(({ uses, locks }) => (locks ? [] : Object.keys(uses)))) {
    if (isWithin(path, outer) && get(settings, outer) === undefined) set(settings, outer, get(effective, outer));
  }
}

/** Text that is no number stays in the settings as text, until it is mended. `field.scale` is their unit in the box's. */
function numberControls(field, path, common, context) {
  const scale = field.scale ?? 1;
  const shown = (value) =>
    typeof value === "number" ? String(tidy(value * scale)) : typeof value === "string" ? value : "";
  const [own, used] = [get(context.settings, path), get(context.effective, path)];
  const standsIn = context.outcomes.some(({ uses }) => path in uses);
  function edit({ settings }, text) {
    const typed = parseNumber(text);
    adopt(settings, path, context);
    set(settings, path, Number.isNaN(typed) ? text : typed && typed / scale);
  }
  const text = shown(standsIn ? own : used);
  return [{ ...common, text, hint: (standsIn && shown(used)) || field.hint, range: field.range, edit }];
}

/** Returns the part of a choice's value that belongs to its option, and the part that all its options share. */
function split(value, shares) {
  if (!isObject(value) || !shares) return [value, undefined];
  const part = (isShared) => Object.fromEntries(Object.entries(value).filter(([name]) => shares(name) === isShared));
  return [part(false), part(true)];
}

/** An option comes back as it was left. One whose start is a function of the settings always starts anew. */
function choose(workspace, { field, path, id, from, to }, context) {
  if (to === from) return;
  adopt(workspace.settings, path, context);
  const left = (workspace.unchosen[id] ??= { options: {} });
  const [own, shared] = split(get(workspace.settings, path), field.shares);
  if (own !== undefined) left.options[from] = own;
  left.shared = shared ?? left.shared; // it outlasts an option such as None too, which has no place for it
  const { start } = field.options[to] ?? {};
  const next = typeof start === "function" ? start(context.effective) : (left.options[to] ?? start);
  set(workspace, join("settings", path), isObject(next) ? { ...next, ...left.shared } : next);
}

/** A value that is none of the options, as from a link or a file, is listed too, and stays listed once it is left. */
function choiceControls(field, path, common, context) {
  const source = common.locked ? context.settings : context.effective;
  const chosen = String(field.chosen(get(source, path), source));
  const known = (value) => (Object.hasOwn(field.options, value) ? field.options[value] : undefined);
  const listed = new Set([
    ...Object.keys(field.options),
    ...Object.keys(context.unchosen[common.id]?.options ?? {}),
    chosen,
  ]);
  if (listed.size === 1) return [];
  const options = [...listed].map((value) => [value, known(value)?.name ?? nameOf(value).slice(0, LONGEST_OPTION)]);
  const edit = (workspace, to) => choose(workspace, { field, path, id: common.id, from: chosen, to }, context);
  const fields = common.locked ? [] : ((known(chosen) ?? field.others?.get(chosen))?.fields ?? []);
  return [
    { ...common, chosen, options, edit },
    ...fields.flatMap((child) => controls(child, join(path, child.key), context)),
  ];
}

function tableControls(field, path, common, context) {
  const cell = (row, column) =>
    controls({ ...column, label: `${column.label} of ${row.name}` }, join(path, row.key, column.key), context);
  const rows = field.rows.map((row) => ({
    name: row.name,
    cells: field.columns.flatMap((column) => cell(row, column)),
  }));
  return [{ ...common, heads: field.columns.map(({ label }) => label), rows }];
}

const fileControls = (field, path, common) => [{ ...field, ...common }];

const KINDS = { number: numberControls, choice: choiceControls, table: tableControls, file: fileControls };

/** Returns a field's control, followed by those of its chosen option. */
function controls(field, path, context) {
  if (field.wanted && !field.wanted(context.effective)) return [];
  const id = field.id ?? path;
  const outcome = context.outcomes.findLast((each) => each.controls.includes(id));
  const common = {
    kind: field.kind,
    id,
    label: field.label,
    group: context.group,
    locked: outcome?.locks,
    reason: outcome?.says,
  };
  return KINDS[field.kind](field, path, common, context);
}

/** Returns the `controls` of a view in their order, with the `effective` settings and the `remarks` of its rules. */
export function controlsOf(view, { settings, unchosen }) {
  const { effective, outcomes, remarks } = inEffect(view, settings);
  const all = Object.entries(view.groups(effective)).flatMap(([group, fields]) =>
    fields.flatMap((field) => controls(field, field.key, { settings, effective, outcomes, unchosen, group })),
  );
  return { controls: all, effective, remarks };
}

/** Returns the controls, each table followed by its boxes. */
export const withCells = (all) =>
  all.flatMap((control) => [control, ...(control.rows ?? []).flatMap(({ cells }) => cells)]);

/** Returns an error for each box whose text is no number. */
export const unreadableNumbers = (all) =>
  withCells(all)
    .filter(({ kind, locked, text }) => kind === "number" && !locked && Number.isNaN(parseNumber(text)))
    .map(({ id }) => ({ field: id, message: "Type a number." }));
