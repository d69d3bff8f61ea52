// The kinds of field. A field's key is a dotted path in the state, counted from its parent's if it has one.
// A choice has options, each with the value that it starts from and its own fields.

export const number = (key, label, hint = "") => ({ key, label, hint });
export const slider = (key, label, min, max, step, hint = "") => ({ key, label, hint, range: { min, max, step } });

/** A choice among plain values. */
export const values = (key, label, list) => ({
  key,
  label,
  options: Object.fromEntries(list.map((value) => [value, { start: value }])),
  chosen: (value) => value ?? list[0],
});

/** A choice among the types of a block. The fields named in `keep` survive a change of type. */
export const types = (key, label, rows, absent, keep = []) => ({
  key,
  label,
  keep,
  options: Object.fromEntries(
    Object.entries(rows).map(([type, [start, ...fields]]) => [type, { start: start && { type, ...start }, fields }]),
  ),
  chosen: (block) => block?.type ?? absent,
});

/** A choice between leaving a block out and sending it. */
export const optional = (key, label, [off, on], start, ...fields) => ({
  key,
  label,
  options: { off: { name: off }, on: { name: on, start, fields } },
  chosen: (block) => (block ? "on" : "off"),
});

/** A field that is shown only while `wanted(state)`. */
export const when = (wanted, field) => ({ ...field, wanted });

export const simulation = optional(
  "simulate",
  "Rates by",
  ["formula", "simulation"],
  {},
  number("standard_error_bits", "Standard error (bit/s/Hz)", "0.05"),
);
