// What each control shows for a workspace, and what an edit of it does. form.js puts the controls on the page.

import { parseNumber, tidy } from "../numbers.js";
import { get, isObject, isWithin, join, set } from "../paths.js";
import { inEffect } from "../rules.js";
import { nameOf } from "./names.js";

const LONGEST_OPTION = 24; // characters shown of a value that came from a link and is none of ours

/** A whole block may stand in, as a file's first spectrum does. An edit within it first makes it the user's own. */
function adopt(settings, path, { effective, outcomes }) {
  const standIns = outcomes.filter(({ locks }) => !locks).flatMap(({ uses }) => Object.keys(uses));
  const block = standIns.find((outer) => isWithin(path, outer) && get(settings, outer) === undefined);
  if (block) set(settings, block, get(effective, block));
}

/** Text that is no number stays in the settings as text, until it is fixed. `field.scale` is their unit in the box's. */
function numberControls(field, path, common, context) {
  const scale = field.scale ?? 1;
  function asText(value) {
    if (typeof value === "number") return String(tidy(value * scale));
    return typeof value === "string" ? value : "";
  }
  function asValue(text) {
    const typed = parseNumber(text);
    if (typed === undefined) return undefined;
    return Number.isNaN(typed) ? text : typed / scale;
  }
  function edit({ settings }, text) {
    adopt(settings, path, context);
    set(settings, path, asValue(text));
  }
  // Where a rule sets this very number, the box holds the user's own, and shows the rule's in grey while it is empty.
  const isRuled = context.outcomes.some(({ uses }) => path in uses);
  const [own, used] = [context.settings, context.effective].map((settings) => asText(get(settings, path)));
  const shown = isRuled ? { text: own, hint: used || field.hint } : { text: used, hint: field.hint };
  return [{ ...common, ...shown, range: field.range, edit }];
}

/** Returns the part of a choice's value that belongs to its option, and the part that all its options share. */
function split(value, shares) {
  if (!isObject(value) || !shares) return [value, undefined];
  const part = (isShared) => Object.fromEntries(Object.entries(value).filter(([name]) => shares(name) === isShared));
  return [part(false), part(true)];
}

/** Puts the present option into the list's memory, and takes the new one from there or from its start. */
function choose(workspace, { field, path, id, from, to }, context) {
  if (to === from) return;
  adopt(workspace.settings, path, context);
  const memory = (workspace.unchosen[id] ??= { options: {} });
  const [ofOption, shared] = split(get(workspace.settings, path), field.shares);
  if (ofOption !== undefined) memory.options[from] = ofOption;
  if (shared) memory.shared = shared; // so it also outlasts an option such as None, which has no place for it

  const option = field.options[to] ?? {};
  const next = option.startFrom?.(context.effective) ?? memory.options[to] ?? option.start;
  set(workspace, join("settings", path), isObject(next) ? { ...next, ...memory.shared } : next);
}

/** A value that is none of the options, as from a link or a file, is listed too, and stays listed once it is left. */
function choiceControls(field, path, common, context) {
  // A list shows the user's own choice. Only where there is none does it show what stands in.
  const own = get(context.settings, path);
  const value = common.locked ? own : (own ?? get(context.effective, path));
  const chosen = String(field.chosen(value, context.effective));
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
