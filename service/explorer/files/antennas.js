// The user's antennas in the view "My antenna's files", and the edits of that list.
//
// `settings.antennas` runs from the oldest to the newest. An antenna has its `files`, which are as in reading.js, and the
// `options` with which they are read. One file is a pattern, and several are the ports of the antenna.

import { quotedList } from "../numbers.js";
import { byName } from "./drops.js";
import { answerTo, errorsOf, taskOf } from "./reading.js";

export const namesOf = ({ files }) => files.map(({ name }) => name);
export const taskFor = ({ files, options }) => taskOf(files.length > 1 ? "field" : "pattern", options);
export const readFiles = (antenna) => antenna.files.filter((file) => answerTo(file, taskFor(antenna)));
export const refusedFiles = (antenna) => antenna.files.filter((file) => errorsOf(file, taskFor(antenna)).length);

const wasEverRead = ({ files }) => files.some((file) => file.read);

/** Returns the index of the antenna in the plots: the newest that was ever read, so that a bad drop takes nothing away. */
export function shownIndex({ antennas = [] }) {
  const index = antennas.findLastIndex(wasEverRead);
  return index < 0 ? antennas.length - 1 : index;
}

/** Dropped files are a new antenna with no options. But a known name is that file again, with its options and position. */
export function addFiles(settings, dropped) {
  const antennas = (settings.antennas ??= []);
  const known = antennas.findLastIndex((antenna) => dropped.some(({ name }) => namesOf(antenna).includes(name)));
  if (known < 0) return void antennas.push({ files: dropped, options: {} });
  const [antenna] = antennas.splice(known, 1);
  for (const { id, name } of dropped) {
    const file = antenna.files.find((each) => each.name === name);
    if (file) Object.assign(file, { id, read: file.read && { ...file.read, task: undefined }, refused: undefined });
    else antenna.files.push({ id, name });
  }
  antenna.files.sort(byName);
  antennas.push(antenna);
  return `This is the antenna of ${quotedList(namesOf(antenna))} again, so its options and positions stay.`;
}

/** Returns the edit that moves an antenna to the end of the list, and so into the plots. */
export const show =
  (index) =>
  ({ settings: { antennas } }) =>
    void antennas.push(...antennas.splice(index, 1));

/** Returns the edit that takes one file of an antenna out of the list. */
export const remove =
  (index, port) =>
  ({ settings: { antennas } }) => {
    antennas[index].files.splice(port, 1);
    if (!antennas[index].files.length) antennas.splice(index, 1);
  };

/** Returns the edit that makes one port an antenna of its own, with the same options. */
export const showAlone =
  (index, port) =>
  ({ settings: { antennas } }) => {
    const { files, options } = antennas[index];
    antennas.push({ files: files.splice(port, 1), options: { ...options } });
  };

/** Returns the offer to add the shown antenna to the one before it, if both have phase. It has a `title` and an `edit`. */
export function offerToJoin(settings) {
  const index = shownIndex(settings);
  const before = shownIndex({ antennas: settings.antennas?.slice(0, index) });
  const hasPhase = (antenna) => antenna?.files.every((file) => file.read?.hasPhase);
  if (!hasPhase(settings.antennas?.[index]) || !hasPhase(settings.antennas[before])) return undefined;
  function edit({ settings: { antennas } }) {
    const [[added], [antenna]] = [antennas.splice(index, 1), antennas.splice(before, 1)];
    const files = [...antenna.files, ...added.files].sort(byName);
    antennas.push({ ...antenna, files });
    return `The ports are ${quotedList(namesOf({ files }))}. All are read with the options of ${quotedList(namesOf(antenna))}.`;
  }
  const [added, antenna] = [index, before].map((each) => quotedList(namesOf(settings.antennas[each])));
  return {
    title: `Add ${added} to ${antenna} as ${settings.antennas[index].files.length > 1 ? "ports" : "a port"}`,
    edit,
  };
}
