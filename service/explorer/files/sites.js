// The user's network in the view "My network": its site table, and the file of each antenna that the table names.
//
// `settings.files` holds all that was dropped, from the oldest to the newest, as in reading.js. A vendor's folder has
// thousands of patterns, so only those that the table names are read.

import { answerTo, errorsOf, taskOf } from "./reading.js";

const TABLE = taskOf("table");
const MAY_BE_A_TABLE = /\.(csv|tsv|txt|dat|xlsx?)$|^[^.]*$/i;
const PATTERN_ENDING = /\.(msi|pln|prn|adf|ant|txt|csv|ffd|ffe|ffs|uan|cut|out)$/i;

/** A file with a known name replaces that one. */
export function addFiles(settings, dropped) {
  settings.files = [
    ...(settings.files ?? []).filter((file) => !dropped.some(({ name }) => name === file.name)),
    ...dropped,
  ];
}

/** Returns the edit that takes a file out of the list. */
export const remove =
  (index) =>
  ({ settings }) =>
    void settings.files.splice(index, 1);

/** Returns the files that fit an antenna's name best. Case and the ending of a pattern need not agree, and a folder only chooses. */
function filesFor(antenna, files) {
  const [name, folder] = antenna.split(/[\\/]/).reverse();
  const named = files.map((file) => ({ file, steps: file.name.split("/").reverse() }));
  const isNamed =
    (fold) =>
    ({ steps: [own] }) =>
      [own, own.replace(PATTERN_ENDING, "")].map(fold).includes(fold(name));
  const lower = (text) => text?.toLowerCase();
  const preferences = [
    ({ steps }) => folder && lower(steps[1]) === lower(folder),
    isNamed(String),
    ({ steps }) => lower(steps[0]) === lower(name),
  ];
  const narrowed = (found, prefers) => (found.some(prefers) ? found.filter(prefers) : found);
  return preferences.reduce(narrowed, named.filter(isNamed(lower))).map(({ file }) => file);
}

/**
 * Returns what the files make up:
 *   table      the newest file that was read as a site table, if any
 *   antennas   for each antenna its `name` and the `files` that fit. A table that names none has one, with no name
 *   refused    the newer files that may have been meant as a table, and are none
 *   jobs       what must be read, for `readDueFiles`
 *   task       how the antennas' files are read
 */
export function networkOf({ files = [], options }) {
  const task = taskOf("pattern", options);
  const table = files.findLast((file) => answerTo(file, TABLE));
  const others = files.filter((file) => !answerTo(file, TABLE));
  const named = (table?.read.antennas ?? []).map((name) => ({ name, files: filesFor(name, others) }));
  // A file that may be a table is tried as one before it is tried as the only antenna.
  const mayBeAPattern = (file) =>
    !MAY_BE_A_TABLE.test(file.name) || (errorsOf(file, TABLE).length && !errorsOf(file, task).length);
  const antennas =
    named.length || !table
      ? named
      : [{ files: others.filter((file) => PATTERN_ENDING.test(file.name) && mayBeAPattern(file)) }];
  const used = antennas.flatMap((antenna) => (antenna.files.length === 1 ? antenna.files : []));
  const candidates = others.filter(
    (file) => MAY_BE_A_TABLE.test(file.name) && !antennas.some((antenna) => antenna.files.includes(file)),
  );
  const job = (own) => (file) => ({ path: `files.${files.indexOf(file)}`, task: own });
  const jobs = [...candidates.map(job(TABLE)), ...used.map(job(task))];
  return { table, antennas, refused: candidates.filter((file) => errorsOf(file, TABLE).length), jobs, task };
}

export const tableErrors = (file) => errorsOf(file, TABLE);
