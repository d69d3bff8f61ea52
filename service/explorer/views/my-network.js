// My network: from a site table and its antenna files to a coverage map, and to a downtilt for each sector.

import { Refusal } from "../api.js";
import {
  MHZ_PER_GHZ,
  answerTo,
  describePattern,
  errorsOf,
  isOption,
  optionFields,
  readDueFiles,
} from "../files/reading.js";
import { addFiles, networkOf, remove, tableErrors } from "../files/sites.js";
import { fileLine, number, optional, values, when } from "../forms/fields.js";
import { BUDGET_FIELDS, DOWNTILT_RANGE_FIELDS } from "../forms/ground.js";
import { counted, quotedList } from "../numbers.js";
import { MY_NETWORK_PRESETS } from "../presets.js";
import { remark, standIn } from "../rules.js";
import { COVERAGE_FIGURES, defaultDisc, defaultGrid, defaultUsers, drawCoverage } from "./coverage.js";

const FIRST_SEARCH = { from_deg: 0, to_deg: 12, step_deg: 2 };
const STANDARD_PATTERN = { type: "tr38901", subarray_elements: 8 }; // 17 dBi, 65° wide and 13° high: a usual sector's antenna
const SAME_BAND = 0.15; // a vendor's file holds for carriers within about this share of its frequency
const MOST_REFUSED_LINES = 5; // a dropped folder may hold hundreds of text files

const pathOf = (settings, file) => `files.${settings.files.indexOf(file)}`;
const patternOf = ({ files }, task) => (files.length === 1 ? answerTo(files[0], task) : undefined);
const hasPlainTilt = (table) => table?.read.sectors.some((sector) => sector.downtilt_deg !== undefined);
const plainTiltKind = ({ plain_tilt: kind }, table) =>
  kind ??
  (table.read.sectors.some((sector) => sector.mechanical_downtilt_deg !== undefined) ? "electrical" : "mechanical");

/** Returns the frequencies of the antennas' files in GHz, each once. */
function fileFrequencies(settings) {
  const { antennas, task } = networkOf(settings);
  return [...new Set(antennas.map((antenna) => patternOf(antenna, task)?.frequency_mhz))]
    .filter(Boolean)
    .map((megahertz) => megahertz / MHZ_PER_GHZ);
}

function carrierFollowsFiles(settings) {
  const [carrier] = fileFrequencies(settings);
  return (
    settings.carrier_ghz === undefined &&
    carrier &&
    standIn({ carrier_ghz: carrier }, `The carrier is the ${carrier} GHz of the antenna files, unless you type one.`)
  );
}

function areaFollowsSites(settings) {
  const { table } = networkOf(settings);
  if (!table) return undefined;
  const grid = defaultGrid(table.read.sectors, settings.grid);
  const drop = {
    "search.users": settings.search?.users ?? defaultUsers(table.read.sectors),
    "search.radius_m": settings.search?.radius_m ?? defaultDisc(table.read.sectors).radius_m,
  };
  return standIn({ "grid.step_m": grid.step_m, "grid.margin_m": grid.margin_m, ...(settings.search && drop) });
}

function plainTiltHasAKind(settings) {
  const { table } = networkOf(settings);
  if (!hasPlainTilt(table)) return undefined;
  const kind = plainTiltKind(settings, table);
  return standIn({ plain_tilt: kind }, `The table does not say of which kind its tilt is. It is taken as ${kind}.`);
}

function standardAntennaStandsIn(settings) {
  const missing = networkOf(settings).antennas.filter(({ files }) => !files.length);
  const which =
    missing[0]?.name === undefined
      ? "Every sector has"
      : `With no file, ${quotedList(missing.map(({ name }) => name))} become`;
  return missing.length > 0 && settings.without_file === "standard" && remark(`${which} the 3GPP antenna of 17 dBi.`);
}

function oneFileServesAll(settings) {
  const [{ name, files } = {}] = networkOf(settings).antennas;
  return (
    name === undefined &&
    files?.length === 1 &&
    remark(`The table names no antenna, so every sector has ${quotedList([files[0].name])}.`)
  );
}

function newerTableIsRefused(settings) {
  const { table, refused } = networkOf(settings);
  const newer = refused.filter((file) => settings.files.indexOf(file) > settings.files.indexOf(table));
  return (
    table &&
    newer.length > 0 &&
    remark(
      `${quotedList([newer.at(-1).name])} cannot be read as a site table. The plots show ${quotedList([table.name])}.`,
    )
  );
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

/** Returns what keeps an antenna from the map, each error at its control. */
function antennaErrors(settings, { name, files }, task) {
  if (!files.length) {
    const what =
      name === undefined
        ? "The table names no antenna. Drop one pattern file for all sectors"
        : `The table names “${name}”, which has no file. Drop that file`;
    return settings.without_file === "standard"
      ? []
      : [{ field: "without_file", message: `${what}, or choose the 3GPP antenna.` }];
  }
  if (files.length > 1) {
    const message = `${name === undefined ? "The antenna" : `“${name}”`} could be any of ${quotedList(files.map((file) => file.name))}. Remove all but one.`;
    return [{ field: pathOf(settings, files[0]), message }];
  }
  return errorsOf(files[0], task).map(({ field, message }) => ({
    field: isOption(field) ? `options.${field}` : pathOf(settings, files[0]),
    message,
  }));
}

const search = optional(
  "search",
  "Mechanical downtilts",
  ["As in the table", "Searched"],
  FIRST_SEARCH,
  ...DOWNTILT_RANGE_FIELDS,
  number("users", "Users"),
  number("radius_m", "Radius of the users' disc (m)"),
  number("seed", "Seed of the users", "0"),
  values("small_scale", "Angular spread", [true, false], (has) => (has ? "The scenario's" : "None (quicker)")),
);

function groups(settings) {
  const { table, antennas, refused, task } = networkOf(settings);
  const line = (file, text, more) =>
    fileLine(pathOf(settings, file), file.name, text, {
      ...more,
      buttons: { Remove: remove(settings.files.indexOf(file)) },
    });
  const antennaLine = (file) => line(file, answerTo(file, task) ? describePattern(file.read) : "");
  const refusedLines = refused
    .slice(-MOST_REFUSED_LINES)
    .map((file) => line(file, "Not a site table:", { errors: tableErrors(file) }));
  if (!table) return { "Not read": refusedLines };
  const antennaFiles = [...new Set(antennas.flatMap(({ files }) => files))];
  return {
    "Not read": refusedLines,
    "Site table": [
      line(table, describeTable(table.read)),
      when(() => hasPlainTilt(table), values("plain_tilt", "The table's tilt is", ["mechanical", "electrical"])),
    ],
    Downtilts: [search],
    Map: [
      values("map", "The map shows", ["geometry_db", "coupling_gain_db"]),
      number("grid.step_m", "Step of the map (m)"),
      number("grid.margin_m", "Margin (m)"),
    ],
    "Link budget": [
      values("scenario", "3GPP scenario", ["uma", "umi", "rma"]),
      ...BUDGET_FIELDS.filter(
        ({ key }) =>
          !["height_m", "tx_power_dbm"].some(
            (own) => key.endsWith(own) && table.read.sectors.every((sector) => own in sector),
          ),
      ),
    ],
    Antennas: [
      when(
        () => antennas.some(({ files }) => !files.length),
        values("without_file", "An antenna with no file", ["missing", "standard"], (value) =>
          value === "standard" ? "3GPP antenna" : "Wait for its file",
        ),
      ),
      ...antennaFiles.map(antennaLine),
      ...(antennaFiles.length
        ? optionFields("options", ["frequency_mhz", "gain_dbi", "vertical_origin", "horizontal_direction"])
        : []),
    ],
  };
}

/** Returns the table's sectors, each with a name and with its tilts by kind. */
function sectorsOf(settings, table) {
  return table.read.sectors.map(({ downtilt_deg: plain, ...sector }, index) => ({
    name: `sector ${index + 1}`,
    mechanical_downtilt_deg: 0,
    ...(plain !== undefined && { [`${settings.plain_tilt}_downtilt_deg`]: plain }),
    ...sector,
  }));
}

function bandWarnings(settings) {
  const { carrier_ghz: carrier } = settings;
  const others = fileFrequencies(settings).filter((frequency) => Math.abs(frequency / carrier - 1) > SAME_BAND);
  const message = `some antenna files are for ${others.join(", ")} GHz, but the carrier is ${carrier} GHz; use the files of that band, or type another “Carrier”`;
  return others.length ? [{ code: "band_differs", message }] : [];
}

async function draw(settings, run) {
  const { table, antennas, jobs, task } = networkOf(settings);
  if (await readDueFiles(run, settings, jobs)) return;
  if (!table)
    return run.summary(
      settings.files?.length
        ? `There is no site table among the ${counted(settings.files.length, "file")} so far. Drop it too.`
        : "",
    );
  const readFiles = [table, ...antennas.filter((antenna) => patternOf(antenna, task)).map(({ files }) => files[0])];
  run.warn(
    readFiles.flatMap(({ name, read }) =>
      read.warnings.map(({ code, message }) => ({ code, message: `“${name}”: ${message}` })),
    ),
  );
  run.warn(bandWarnings(settings));
  const errors = antennas.flatMap((antenna) => antennaErrors(settings, antenna, task));
  if (errors.length) throw new Refusal(errors);
  if (!settings.search) run.offerChoice("find-downtilts", "Find each sector's downtilt", "search", "on");
  const arrays = antennas.map((antenna) => ({
    type: "ula",
    elements: 1,
    pattern: patternOf(antenna, task)?.pattern ?? STANDARD_PATTERN,
  }));
  await drawCoverage(run, settings, sectorsOf(settings, table), arrays);
}

function controlOf(field, settings) {
  const { table, antennas } = networkOf(settings);
  const [file] = field.startsWith("sectors") ? [table] : (antennas[field.match(/^arrays\.(\d+)/)?.[1]]?.files ?? []);
  if (file) return pathOf(settings, file);
  return field
    .replace(/^drop\.min_distance_m/, "search.radius_m")
    .replace(/^drop\./, "search.")
    .replace(/^(drop|optimize.*)$/, "search")
    .replace(/^grid$/, "grid.step_m");
}

/** A link holds only the files in use, and not all that were dropped. */
function shared(settings) {
  const { table, antennas } = networkOf(settings);
  return { ...settings, files: table && [table, ...new Set(antennas.flatMap(({ files }) => files))] };
}

export const myNetwork = {
  title: "My network",
  presets: MY_NETWORK_PRESETS,
  start: {},
  needs: [],
  blocks: [
    "files",
    "options",
    "without_file",
    "plain_tilt",
    "search",
    "map",
    "grid",
    "scenario",
    ...BUDGET_FIELDS.map(({ key }) => key),
  ],
  files: {
    label: "Choose or drop a site table and its antenna files",
    welcome:
      "Drop your site table here, as a csv file with a row for each sector, and the antenna files that it names or their " +
      "folder. A row needs a position and an azimuth, and may have a name, a height, tilts, a power and an antenna.",
    add: addFiles,
    areMissing: (settings) => !networkOf(settings).table,
  },
  shared,
  rules: [
    carrierFollowsFiles,
    areaFollowsSites,
    plainTiltHasAKind,
    standardAntennaStandsIn,
    oneFileServesAll,
    newerTableIsRefused,
  ],
  groups,
  controlOf,
  figures: COVERAGE_FIGURES,
  largeFigures: true,
  draw,
};
