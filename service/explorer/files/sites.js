// The user's network in the view "My network": its site table, and the file of each antenna that the table names.
//
// `settings.files` holds all that was dropped, from the oldest to the newest, as in reading.js. A pattern file may have
// its own `options`. A table may have `plain_tilt`, the kind of its tilt, and `without_file`, for antennas with no file.
// A vendor's folder has thousands of patterns, so only those that the table names are read.

import { answerTo, errorsOf, taskOf } from "./reading.js";

const TABLE = taskOf("table");
const MOST_TRIED = 10; // files that fit one antenna are read, so that those which are no patterns can drop out
const MAY_BE_A_TABLE = /\.(csv|tsv|txt|dat|xlsx?)$|^[^.]*$/i;
const PATTERN_ENDING = /\.(msi|pln|prn|adf|ant|txt|csv|ffd|ffe|ffs|uan|cut|out)$/i;

export const patternTask = (file) => taskOf("pattern", file.options);
export const tableErrors = (file) => errorsOf(file, TABLE);
const isTable = (file) => Boolean(answerTo(file, TABLE));

/** A file with a known name replaces that one, and keeps its settings. A good table stays until its successor is read. */
export function addFiles({ settings }, dropped) {
  let files = settings.files ?? [];
  for (const { id, name } of dropped) {
    const known = files.filter((file) => file.name === name);
    const { read, refused, ...own } = known.at(-1) ?? {};
    files = [
      ...files.filter((file) => !known.includes(file) || file === known.findLast(isTable)),
      { ...own, id, name },
    ];
  }
  settings.files = files;
}

/** Returns the edit that takes a file out of the list, with the earlier ones of its name. */
export const remove = (index) => (workspace) => {
  const { files } = workspace.settings;
  const isEarlierCopy = (file, other) => other < index && file.name === files[index].name && isTable(files[index]);
  workspace.settings.files = files.filter((file, other) => other !== index && !isEarlierCopy(file, other));
};

/** Returns the edit that makes a table the newest, and so the one in the maps. */
export const show = (index) => (workspace) => {
  const { files } = workspace.settings;
  files.push(...files.splice(index, 1));
};

/** Returns the `name` at the end of a path, and its `folder` in lower case, if it has one. */
export function partsOf(path) {
  const [name, folder] = path.split(/[\\/]/).reverse();
  return { name, folder: folder?.toLowerCase() };
}

/** Returns a file's name with and without the ending of a pattern. */
function spellingsOf(file) {
  const { name } = partsOf(file.name);
  return [name, name.replace(PATTERN_ENDING, "")];
}

/** Returns the lists of files by each spelling of their names, in lower case. */
function bySpelling(files) {
  const index = new Map();
  for (const file of files) {
    for (const key of new Set(spellingsOf(file).map((name) => name.toLowerCase())))
      index.set(key, [...(index.get(key) ?? []), file]);
  }
  return index;
}

/** Of several files that fit an antenna, this prefers its folder, then the same case, and then the whole name. */
function bestOf(files, { name, folder }) {
  const prefer = (found, fits) => (found.some(fits) ? found.filter(fits) : found);
  const inFolder = prefer(files, (file) => folder && partsOf(file.name).folder === folder);
  const inCase = prefer(inFolder, (file) => spellingsOf(file).includes(name));
  return prefer(inCase, (file) => spellingsOf(file)[0].toLowerCase() === name.toLowerCase());
}

/** Where a table has one name in several folders, such as one for each band, a file must be in the right folder. */
function antennasNamed(names, files) {
  const [index, allParts] = [bySpelling(files), names.map(partsOf)];
  return allParts.map((parts, place) => {
    const key = parts.name.toLowerCase();
    const needsFolder = allParts.some(({ name, folder }) => name.toLowerCase() === key && folder !== parts.folder);
    const fitting = (index.get(key) ?? []).filter((file) => !needsFolder || partsOf(file.name).folder === parts.folder);
    return { name: names[place], files: bestOf(fitting, parts) };
  });
}

/** A file such as a .csv counts as a pattern only once it has failed as a table, and until it fails as a pattern too. */
function mayBeTheOnlyAntenna(file) {
  if (!PATTERN_ENDING.test(file.name)) return false;
  if (!MAY_BE_A_TABLE.test(file.name)) return true;
  return tableErrors(file).length > 0 && errorsOf(file, patternTask(file)).length === 0;
}

/**
 * Returns what the files make up:
 *   table         the newest file that was read as a site table, if any
 *   otherTables   the newest table of each other name
 *   antennas      for each antenna its `name` and the `files` that fit. A table that names none has one, with no name
 *   antennaFiles  all those files, each once
 *   refused       the files that may have been meant as a table, and are none
 *   jobs          what must be read, for `readDueFiles`
 */
export function networkOf({ files = [] }) {
  const tables = files.filter(isTable);
  const table = tables.at(-1);
  const otherTables = tables.filter(
    (file) => file !== table && file === tables.findLast(({ name }) => name === file.name),
  );
  const rest = files.filter((file) => !isTable(file));
  const names = table?.read.antennas ?? [];
  const antennas = table && !names.length ? [{ files: rest.filter(mayBeTheOnlyAntenna) }] : antennasNamed(names, rest);
  const antennaFiles = [...new Set(antennas.flatMap((antenna) => antenna.files))];
  const candidates = rest.filter((file) => MAY_BE_A_TABLE.test(file.name) && !antennaFiles.includes(file));
  const patterns = new Set(antennas.flatMap((antenna) => (antenna.files.length <= MOST_TRIED ? antenna.files : [])));
  const job = (file, task) => ({ path: `files.${files.indexOf(file)}`, task });
  const jobs = [
    ...candidates.map((file) => job(file, TABLE)),
    ...[...patterns].map((file) => job(file, patternTask(file))),
  ];
  const refused = candidates.filter((file) => tableErrors(file).length);
  return { table, otherTables, antennas, antennaFiles, refused, jobs };
}

/** Returns what was read from an antenna's file, if it has exactly one. */
export const patternOf = ({ files }) => (files.length === 1 ? answerTo(files[0], patternTask(files[0])) : undefined);

export const pathOf = (settings, file) => `files.${settings.files.indexOf(file)}`;
