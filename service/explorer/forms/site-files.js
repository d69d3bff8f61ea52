// The controls of the user's site table and its antenna files, which files/sites.js describes, and their rules.
// `settings.network` is what `networkOf` finds.

import { answerTo, describePattern, errorsOf, isOption, namesOf, optionFields } from "../files/reading.js";
import { partsOf, pathOf, patternTask, remove, show, tableErrors } from "../files/sites.js";
import { counted, quotedList } from "../numbers.js";
import { remark, standIn } from "../rules.js";
import { fileLine, values } from "./fields.js";

const MOST_REFUSED_LINES = 5; // a dropped folder may hold hundreds of text files
const SURELY_A_TABLE = /\.(csv|tsv|xlsx?)$/i;
const OPTIONS = ["frequency_mhz", "gain_dbi", "vertical_origin", "horizontal_direction"];

const anySectorHas = (table, name) => table?.read.sectors.some((sector) => name in sector);

function plainTiltHasAKind(settings) {
  const { table } = settings.network;
  if (!anySectorHas(table, "downtilt_deg")) return undefined;
  const kind = table.plain_tilt ?? (anySectorHas(table, "mechanical_downtilt_deg") ? "electrical" : "mechanical");
  const says = `The table does not say which kind its tilt is. It is taken as ${kind}.`;
  return standIn({ [`${pathOf(settings, table)}.plain_tilt`]: kind }, says);
}

function standardAntennaStandsIn(settings) {
  const { table, antennas } = settings.network;
  const missing = antennas.filter(({ files }) => !files.length);
  if (!missing.length || table.without_file !== "standard") return undefined;
  const whose = missing[0].name === undefined ? "every sector" : quotedList(namesOf(missing));
  return remark(`The 3GPP antenna of 17 dBi is used for ${whose}.`);
}

function oneFileServesAll(settings) {
  const [{ name, files } = {}] = settings.network.antennas;
  if (name !== undefined || files?.length !== 1) return undefined;
  return remark(`The table names no antenna, so every sector has ${quotedList(namesOf(files))}.`);
}

function someFilesAreInOtherFolders(settings) {
  const moved = settings.network.antennas.filter(({ name, files }) => {
    const [named, found] = [name, files[0]?.name].map((path) => path && partsOf(path).folder);
    return named && found && named !== found;
  });
  if (!moved.length) return undefined;
  const more = moved.length > 1 ? `, and ${moved.length - 1} more from other folders` : "";
  return remark(`The table's “${moved[0].name}” is read from “${moved[0].files[0].name}”${more}.`);
}

function thereAreOtherTables(settings) {
  const { table, otherTables, refused } = settings.network;
  if (!table) return undefined;
  const failed = refused.findLast((file) => settings.files.indexOf(file) > settings.files.indexOf(table));
  const shown = `The maps show ${failed?.name === table.name ? "the earlier " : ""}“${table.name}”`;
  if (failed) return remark(`“${failed.name}” cannot be read as a site table. ${shown}.`);
  return otherTables.length > 0 && remark(`${shown}, and not ${quotedList(namesOf(otherTables))}.`);
}

export const SITE_FILE_RULES = [
  plainTiltHasAKind,
  standardAntennaStandsIn,
  oneFileServesAll,
  someFilesAreInOtherFolders,
  thereAreOtherTables,
];

function antennaErrors(settings, table, { name, files }) {
  if (files.length === 0) {
    const what =
      name === undefined
        ? "The table names no antenna. Drop one pattern file for all sectors"
        : `The table names “${name}”, which has no file. Drop that file${partsOf(name).folder ? " or its folder" : ""}`;
    const error = { field: `${pathOf(settings, table)}.without_file`, message: `${what}, or choose the 3GPP antenna.` };
    return table.without_file === "standard" ? [] : [error];
  }
  const path = pathOf(settings, files[0]);
  if (files.length > 1) {
    const antenna = name === undefined ? "The antenna" : `“${name}”`;
    return [{ field: path, message: `${antenna} could be any of ${quotedList(namesOf(files))}. Remove all but one.` }];
  }
  const placeOf = (field) => (isOption(field) ? `${path}.options.${field}` : path);
  return errorsOf(files[0], patternTask(files[0])).map(({ field, message }) => ({ field: placeOf(field), message }));
}

/** Returns the errors that keep the network from the map, each at its control. */
export function blockingErrors(settings) {
  const { table, antennas, refused } = settings.network;
  if (table) return antennas.flatMap((antenna) => antennaErrors(settings, table, antenna));
  const meant = refused.findLast((file) => SURELY_A_TABLE.test(file.name));
  return meant ? tableErrors(meant).map(({ message }) => ({ field: pathOf(settings, meant), message })) : [];
}

function describeTable({ sectors, read_columns: read, ignored_columns: ignored, origin }) {
  const sites = new Set(sectors.map(({ x_m: x, y_m: y }) => `${x} ${y}`)).size;
  const lines = [
    `${counted(sectors.length, "sector")} at ${counted(sites, "site")}.`,
    origin && `The map's origin is at latitude ${origin.latitude_deg}°, longitude ${origin.longitude_deg}°.`,
    read.length && `Read: ${read.map(({ label, quantity }) => `“${label}” as ${quantity}`).join(", ")}.`,
    ignored.length && `Not read: ${quotedList(ignored)}.`,
  ];
  return lines.filter(Boolean).join("\n");
}

function line(settings, file, text, { errors, buttons } = {}) {
  const Remove = remove(settings.files.indexOf(file));
  return fileLine(pathOf(settings, file), file.name, text, { errors, buttons: { ...buttons, Remove } });
}

/** A network has dozens of antennas, so a file shows its options only on request, or if its reading raised a doubt. */
function antennaFields(settings, file) {
  const index = settings.files.indexOf(file);
  const read = answerTo(file, patternTask(file));
  const isOpen = file.options || read?.warnings.length || errorsOf(file, patternTask(file)).length;
  const buttons = isOpen ? {} : { Options: (workspace) => (workspace.settings.files[index].options = {}) };
  const options = isOpen ? optionFields(`${pathOf(settings, file)}.options`, OPTIONS) : [];
  return [line(settings, file, read ? describePattern(read) : "", { buttons }), ...options];
}

/** Returns the fields about the files in three lists: the `refused` files, the `tables` and the `antennas`. */
export function siteFileFields(settings) {
  const { table, otherTables, antennas, antennaFiles, refused } = settings.network;
  const blocked = blockingErrors(settings).map(({ field }) => field);
  const refusedLines = refused.slice(-MOST_REFUSED_LINES).map((file) => {
    const errors = blocked.includes(pathOf(settings, file)) ? [] : tableErrors(file);
    return line(settings, file, "Not a site table:", { errors });
  });
  if (!table) return { refused: refusedLines };
  const path = pathOf(settings, table);
  const tiltKind = values(`${path}.plain_tilt`, "The table's tilt is", ["mechanical", "electrical"]);
  const standInName = (value) => (value === "standard" ? "3GPP antenna" : "Wait for its file");
  const withoutFile = values(`${path}.without_file`, "An antenna with no file", ["missing", "standard"], standInName);
  const otherLine = (file) =>
    line(settings, file, "Another table.", { buttons: { Show: show(settings.files.indexOf(file)) } });
  return {
    refused: refusedLines,
    tables: [
      line(settings, table, describeTable(table.read)),
      ...(anySectorHas(table, "downtilt_deg") ? [tiltKind] : []),
      ...otherTables.map(otherLine),
    ],
    antennas: [
      ...(antennas.some(({ files }) => !files.length) ? [withoutFile] : []),
      ...antennaFiles.flatMap((file) => antennaFields(settings, file)),
    ],
  };
}
