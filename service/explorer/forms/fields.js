// The kinds of field. A field's key is a dotted path in the settings, counted from its parent's if it has one.
//
// A choice has `options`, and `chosen(value, settings)` says which of them the value at its key is. An option has its
// own fields, and the value that it `start`s from, or `startFrom(settings)` to find that anew each time. The parts of
// the value that the choice `shares` belong to no option, and so outlast a new choice.

import { nameOf } from "./names.js";

export const number = (key, label, hint = "") => ({ kind: "number", key, label, hint });
export const slider = (key, label, min, max, step, hint = "") => ({
  ...number(key, label, hint),
  range: { min, max, step },
});

export const choice = (key, label, options, chosen, more) => ({ kind: "choice", key, label, options, chosen, ...more });

/** A choice among plain values, of which the first is the default. `name(value)` is what the list shows. */
export function values(key, label, list, name = nameOf) {
  const options = Object.fromEntries(list.map((value) => [value, { start: value, name: name(value) }]));
  return choice(key, label, options, (value) => value ?? list[0]);
}

/** A choice among the types of a block. Each of `rows` is a start and its fields. The `shared` parts outlast the type. */
export function types(key, label, rows, absent, shared = []) {
  const option = ([type, [start, ...fields]]) => [type, { start: start && { type, ...start }, fields }];
  const options = Object.fromEntries(Object.entries(rows).map(option));
  return choice(key, label, options, (block) => block?.type ?? absent, { shares: (part) => shared.includes(part) });
}

/** A choice between leaving a block out and sending it. */
export const optional = (key, label, [off, on], start, ...fields) =>
  choice(key, label, { off: { name: off }, on: { name: on, start, fields } }, (block) => (block ? "on" : "off"));

/** A row for each of `rows`, which have a `name` and a `key`, and a box for each of `columns`, which are numbers. */
export const table = (key, label, rows, columns) => ({ kind: "table", key, label, rows, columns });

/** A line of text about the file at `key`. Its `buttons` are edits of the workspace, by title. */
export const fileLine = (key, label, text, { warnings = [], errors = [], buttons = {} } = {}) => ({
  kind: "file",
  key,
  label,
  text,
  warnings,
  errors,
  buttons,
});

/** A field that is shown only while `wanted(settings)`. */
export const when = (wanted, field) => ({ ...field, wanted });

export const standardError = number("standard_error_bits", "Standard error (bit/s/Hz)", "0.05");
export const simulation = optional("simulate", "Rates by", ["Formula", "Simulation"], {}, standardError);
