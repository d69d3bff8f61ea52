// Reading the user's files through the service.
//
// In the settings, a file has an `id` and a `name`. It may also have what was last `read` from it, and for each part
// the `errors` with which it was last `refused`. These name the `task` that they answer, so a new option makes it due.

import { Refusal, refusal } from "../api.js";
import { number, values } from "../forms/fields.js";
import { largest, smallest, spanOf } from "../numbers.js";
import { get, same } from "../paths.js";
import { keptFile } from "./store.js";

const FINEST_DEG = { pattern: 2, field: 5 }; // finer grids would make every plot slow
const QUANTITIES = {
  directivity: "directivity",
  gain: "gain",
  realized_gain: "realised gain",
  relative: "relative level",
};
const SECTOR_GAIN_DBI = 7; // above a dipole or a handset, and below any sector
const SECTOR_FRONT_TO_BACK_DB = 10; // marks a sector whose two cuts state no gain
const NOT_STATED = "unstated";
export const MHZ_PER_GHZ = 1000;

/** The fields of the options of /v1/patterns/file, by name. */
const PATTERN_OPTIONS = {
  frequency_mhz: number("frequency_mhz", "Frequency (MHz)", "first"),
  block: number("block", "Set or port", "first"),
  boresight: values("boresight", "The antenna faces", ["x", "z"], (axis) => (axis === "x" ? "+x" : "+z (a patch)")),
  input_power_w: number("input_power_w", "Input power (W)", "none"),
  gain_dbi: number("gain_dbi", "Peak gain (dBi)", "auto"),
  vertical_origin: values("vertical_origin", "Elevation 0° is", [NOT_STATED, "horizon", "zenith"]),
  horizontal_direction: values("horizontal_direction", "A horizontal cut runs", ["clockwise", "counterclockwise"]),
};

export const isOption = (name) => Object.hasOwn(PATTERN_OPTIONS, name);

/** Returns those fields for the options at a path of the settings. */
export const optionFields = (path, names = Object.keys(PATTERN_OPTIONS)) =>
  names.map((name) => ({ ...PATTERN_OPTIONS[name], key: `${path}.${name}` }));

/** Returns the task of reading a file's `part`, which is "table", "pattern" or "field". */
export function taskOf(part, options = {}) {
  const given = Object.entries(options).filter(([, value]) => value !== NOT_STATED);
  return { part, query: String(new URLSearchParams(given.sort())) };
}

export const namesOf = (files) => files.map(({ name }) => name);

export const answerTo = (file, task) => (same(file.read?.task, task) ? file.read : undefined);
export function errorsOf(file, task) {
  const refused = file.refused?.[task.part];
  return !answerTo(file, task) && same(refused?.task, task) ? refused.errors : [];
}
const isDue = (file, task) => !answerTo(file, task) && !errorsOf(file, task).length;

const readTable = (run, blob) => run.ask("sites/file", blob, { warn: false });

function looksLikeASector({ peak, pattern }) {
  const cut = pattern.horizontal_db ?? [0];
  return peak.gain_dbi >= SECTOR_GAIN_DBI || spanOf(cut) >= SECTOR_FRONT_TO_BACK_DB;
}

/** Keeps the wanted `part` alone, in steps no finer than the page can follow. No option changes what the file is taken for. */
async function readPattern(run, blob, { part, query }, before) {
  const ask = (more = "") => run.ask(`patterns/file?${query}${more}`, blob, { warn: false });
  let found = await ask();
  if (!found[part])
    throw refusal("file", "it has no phase, so it cannot be one port among several; press “Show alone”");
  const { warnings, peak, frequency_mhz, frequencies_mhz } = found;
  if (found.pattern.type === "sphere" && found.pattern.zenith_deg.length > 1 + 180 / FINEST_DEG[part]) {
    found = await ask(`&step_deg=${FINEST_DEG[part]}`);
    warnings.push({ code: "resampled", message: `it is resampled in steps of ${FINEST_DEG[part]}° for this page` });
  }
  const quantity = new URLSearchParams(query).has("gain_dbi") ? "gain" : found.quantity;
  const isSector = before?.isSector ?? looksLikeASector(found);
  return {
    [part]: found[part],
    hasPhase: Boolean(found.field),
    isSector,
    quantity,
    peak,
    frequency_mhz,
    frequencies_mhz,
    warnings,
  };
}

/** A service that fails or wants a key is no fault of the file, so that ends the run and leaves the file due. */
async function outcomeOf(run, file, task) {
  try {
    const blob = await keptFile(file.id);
    if (!blob)
      throw refusal(
        "file",
        "this browser does not hold the file, so it cannot be read with other options; drop it again",
      );
    const read = task.part === "table" ? readTable : readPattern;
    return { read: { task, ...(await read(run, blob, task, file.read)) } };
  } catch (problem) {
    if (!(problem instanceof Refusal)) throw problem;
    return { refused: { ...file.refused, [task.part]: { task, errors: problem.errors } } };
  }
}

/** Reads those of the `jobs` that are due. Each has the `path` of a file and a `task`. Returns whether any was due. */
export async function readDueFiles(run, settings, jobs) {
  const [due, outcomes] = [jobs.filter(({ path, task }) => isDue(get(settings, path), task)), []];
  for (const { path, task } of due) {
    run.progress(outcomes.length, due.length, "files read");
    outcomes.push(await outcomeOf(run, get(settings, path), task));
  }
  if (due.length) run.amend((own) => due.forEach(({ path }, index) => Object.assign(get(own, path), outcomes[index])));
  return due.length > 0;
}

/** Returns the name of a file's quantity, such as "directivity". */
export const quantityName = (quantity) => (Object.hasOwn(QUANTITIES, quantity) ? QUANTITIES[quantity] : "gain");
export const quantityUnit = (quantity) => (quantity === "relative" ? "dB" : "dBi");

/** Returns a line about what was read from a pattern file. */
export function describePattern({ quantity, peak, frequency_mhz: frequency, frequencies_mhz: all }) {
  if (!peak) return "From a link.";
  const level = `${quantityName(quantity)} of ${Number(peak.gain_dbi.toFixed(2))} ${quantityUnit(quantity)}`;
  const range =
    all.length > 1 ? ` The file has ${all.length} frequencies, from ${smallest(all)} to ${largest(all)} MHz.` : "";
  return `A peak ${level} at azimuth ${peak.azimuth_deg}°, zenith ${peak.zenith_deg}°${frequency ? `, at ${frequency} MHz` : ""}.${range}`;
}
