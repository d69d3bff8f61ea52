// The user's antennas in the view "My antenna's files", and the edits of that list.
//
// `settings.antennas` runs from the oldest to the newest. All that the user sets belongs to one antenna, so nothing
// reaches the next one that is dropped. An antenna has:
//   files      as in reading.js. One file is a pattern, and several are the ports, each of which may have a `position`
//   options    how its files are read
//   line       the shape of the array whose elements have a single file's pattern
//   array      other fields of the array, such as its orientation
//   spectrum   the user's spectrum, if there is one
//   origin, carrier_ghz, xpr_db   for ports

import { quotedList } from "../numbers.js";
import { byName } from "./drops.js";
import { answerTo, errorsOf, namesOf, taskOf } from "./reading.js";

const PAIR = { type: "ula", elements: 2 };

const newAntenna = (files, options = {}) => ({ files, options: { ...options }, line: { ...PAIR } });
const wasEverRead = ({ files }) => files.some((file) => file.read);

export const taskFor = ({ files, options }) => taskOf(files.length > 1 ? "field" : "pattern", options);
export const readFiles = (antenna) => antenna.files.filter((file) => answerTo(file, taskFor(antenna)));
export const refusedFiles = (antenna) => antenna.files.filter((file) => errorsOf(file, taskFor(antenna)).length);

/** Returns the index of the antenna in the plots: the newest that was ever read, so a bad drop takes nothing away. */
export function shownIndex({ antennas = [] }) {
  const index = antennas.findLastIndex(wasEverRead);
  return index < 0 ? antennas.length - 1 : index;
}

export const shownAntenna = (settings) => settings.antennas?.[shownIndex(settings)];
export const shownPath = (settings) => `antennas.${shownIndex(settings)}`;

/** Takes an antenna out of the list, and returns it. The lists forget their unchosen options, which go by index. */
function takeOut(workspace, index) {
  workspace.unchosen = {};
  return workspace.settings.antennas.splice(index, 1)[0];
}

/** Returns the edit that moves an antenna to the end of the list, and so into the plots. */
export const show = (index) => (workspace) => {
  const { antennas } = workspace.settings;
  if (index < antennas.length - 1) antennas.push(takeOut(workspace, index));
};

/** Returns the edit that takes one file of an antenna out of the list. */
export const remove = (index, port) => (workspace) => {
  const { files } = workspace.settings.antennas[index];
  files.splice(port, 1);
  if (!files.length) takeOut(workspace, index);
};

/** Returns the edit that makes one port an antenna of its own, with the same options. */
export const showAlone = (index, port) => (workspace) => {
  const { antennas } = workspace.settings;
  antennas.push(newAntenna(antennas[index].files.splice(port, 1), antennas[index].options));
};

/** Dropped files are a new antenna, unless by their names they are one file of a known antenna, or all its files. */
export function addFiles(workspace, dropped) {
  const antennas = (workspace.settings.antennas ??= []);
  const isAmong = (files) => (file) => namesOf(files).includes(file.name);
  const isKnown = ({ files }) => (dropped.length === 1 && isAmong(files)(dropped[0])) || files.every(isAmong(dropped));
  const index = antennas.findLastIndex(isKnown);
  if (index < 0) {
    antennas.push(newAntenna(dropped));
    return undefined;
  }
  const { files } = antennas[index];
  const replaced = dropped.filter(isAmong(files));
  for (const { id, name } of dropped) {
    const known = files.find((file) => file.name === name);
    if (known)
      Object.assign(known, { id, read: known.read && {}, refused: undefined }); // it stays the shown antenna
    else files.push({ id, name });
  }
  files.sort(byName);
  show(index)(workspace);
  const others = files.length > dropped.length ? " So do its other files." : "";
  return `This replaces ${quotedList(namesOf(replaced))} in a known antenna, whose settings stay.${others}`;
}

/** Returns the offer to add the shown antenna to the one before it, if both have phase: a `title` and an `edit`. */
export function offerToJoin({ antennas = [] }) {
  const newer = shownIndex({ antennas });
  const older = shownIndex({ antennas: antennas.slice(0, newer) });
  if (older < 0) return undefined;
  const files = [...antennas[older].files, ...antennas[newer].files].sort(byName);
  if (!files.every((file) => file.read?.hasPhase) || new Set(namesOf(files)).size < files.length) return undefined;
  const [added, known] = [newer, older].map((index) => quotedList(namesOf(antennas[index].files)));
  function edit(workspace) {
    takeOut(workspace, newer);
    workspace.settings.antennas[older].files = structuredClone(files);
    show(older)(workspace);
    return `The ports are ${quotedList(namesOf(files))}. They have the settings of ${known}.`;
  }
  return { title: `Add ${added} to ${known} as ${antennas[newer].files.length > 1 ? "ports" : "a port"}`, edit };
}

/** A link of release 1.2 holds one antenna, as an `array` with its pattern or fields. This returns it as a list. */
export function upgraded(settings) {
  if (!settings.array || settings.antennas) return settings;
  const { pattern, fields, orientation, positions_m: positions, carrier_ghz, polarization, ...rest } = settings.array;
  const { names, peak, frequency_mhz } = settings.files ?? {};
  const parts = fields ? fields.map((field) => ({ field, hasPhase: true })) : [{ pattern }];
  const task = taskFor({ files: parts });
  const files = parts.map((part, port) => ({
    id: "",
    name: String(names?.[port] ?? `port ${port}`),
    position: positions?.[port],
    read: { task, ...part, peak: port ? undefined : peak, frequency_mhz, frequencies_mhz: [], warnings: [] },
  }));
  const own = fields
    ? { array: { ...rest, orientation }, origin: positions && "own", carrier_ghz, xpr_db: polarization?.xpr_db }
    : { array: { orientation }, line: { ...rest, positions_m: positions, carrier_ghz, polarization } };
  return { antennas: [{ ...newAntenna(files), ...own, spectrum: settings.spectrum }] };
}
