// My network: from a site table and its antenna files to a coverage map, and to a downtilt for each sector.

import { Refusal } from "../api.js";
import { MHZ_PER_GHZ, readDueFiles } from "../files/reading.js";
import { addFiles, networkOf, pathOf, patternOf } from "../files/sites.js";
import { number, optional, values } from "../forms/fields.js";
import { BUDGET_FIELDS, DOWNTILT_RANGE_FIELDS } from "../forms/ground.js";
import { SITE_FILE_RULES, blockingErrors, siteFileFields } from "../forms/site-files.js";
import { counted, quotedList } from "../numbers.js";
import { MY_NETWORK_PRESETS } from "../presets.js";
import { standIn } from "../rules.js";
import { COVERAGE_FIGURES, drawCoverage } from "./coverage.js";
import { affordsClusters, defaultGrid, defaultSearch } from "./coverage-area.js";

const STANDARD_PATTERN = { type: "tr38901", subarray_elements: 8 }; // 17 dBi, 65° wide and 13° high, as usual for a sector
const USUAL_CARRIER_GHZ = 2; // the service's default
const SAME_BAND = 0.15; // a vendor's file holds for carriers within about this share of its frequency
const CARRIER_COLUMN = /band|freq|carrier|arfcn|[mg]hz/i;
const SECTOR_OVERRIDES = { bs_height_m: "height_m", tx_power_dbm: "tx_power_dbm" }; // a sector's own field, by the request's

const searchField = optional(
  "search",
  "Mechanical downtilts",
  ["As in the table", "Searched"],
  {},
  ...DOWNTILT_RANGE_FIELDS,
  number("users", "Users"),
  number("radius_m", "Radius of the users' disc (m)"),
  number("seed", "Seed of the users", "0"),
  values("small_scale", "Angular spread", [true, false], (has) => (has ? "The scenario's" : "None (quicker)")),
);

/** Returns the table's sectors, each with a name and with its tilts by kind. */
function sectorsOf(table) {
  return table.read.sectors.map(({ downtilt_deg: plain, ...sector }, index) => ({
    name: `sector ${index + 1}`,
    mechanical_downtilt_deg: 0,
    ...(plain !== undefined && { [`${table.plain_tilt}_downtilt_deg`]: plain }),
    ...sector,
  }));
}

/** Returns the frequencies of the antennas' files in GHz, each once. */
function fileFrequencies(antennas) {
  const megahertz = antennas.flatMap((antenna) => patternOf(antenna)?.frequency_mhz ?? []);
  return [...new Set(megahertz)].map((frequency) => frequency / MHZ_PER_GHZ);
}

/** The service reads no carrier from a table, so a column that may hold one is pointed out. */
function carrierFollowsFiles(settings) {
  const { table, antennas } = settings.network;
  if (!table || settings.carrier_ghz !== undefined) return undefined;
  const frequencies = fileFrequencies(antennas);
  const carrier = frequencies[0] ?? USUAL_CARRIER_GHZ;
  const whose = ["", ", as in the antenna files", ", as in the first antenna's file"][Math.min(frequencies.length, 2)];
  const columns = table.read.ignored_columns.filter((label) => CARRIER_COLUMN.test(label));
  const unread = columns.length ? ` It is not taken from the table's ${quotedList(columns)}.` : "";
  return standIn({ carrier_ghz: carrier }, `The carrier is ${carrier} GHz${whose}, unless you type one.${unread}`);
}

function emptyBoxesFollowTheSites(settings) {
  const { table } = settings.network;
  if (!table) return undefined;
  const sectors = sectorsOf(table);
  const defaults = {
    grid: defaultGrid(sectors, settings.grid?.margin_m),
    search: settings.search && defaultSearch(sectors),
  };
  const uses = Object.entries(defaults).flatMap(([block, fields = {}]) =>
    Object.entries(fields).map(([name, value]) => [`${block}.${name}`, settings[block]?.[name] ?? value]),
  );
  return standIn(Object.fromEntries(uses));
}

function largeSearchHasNoClusters(settings) {
  const { search } = settings;
  const { table } = settings.network;
  if (!table || !search || search.small_scale !== undefined || affordsClusters(table.read.sectors, search.users))
    return undefined;
  return standIn(
    { "search.small_scale": false },
    "The search is large, so it uses no angular spread, unless you choose one.",
  );
}

function groups(settings) {
  const { table } = settings.network;
  const { refused, tables, antennas } = siteFileFields(settings);
  if (!table) return { "Not read": refused };
  const isInTheTable = ({ key }) => table.read.sectors.every((sector) => SECTOR_OVERRIDES[key] in sector);
  return {
    "Not read": refused,
    "Site table": tables,
    Downtilts: [searchField],
    Map: [
      values("map", "The map shows", ["geometry_db", "coupling_gain_db"]),
      number("grid.step_m", "Step of the map (m)"),
      number("grid.margin_m", "Margin (m)"),
    ],
    "Link budget": [
      values("scenario", "3GPP scenario", ["uma", "umi", "rma"]),
      ...BUDGET_FIELDS.filter((field) => !isInTheTable(field)),
    ],
    Antennas: antennas,
  };
}

/** Returns the warnings of the files, each after its name, and one if some are for another band. */
function fileWarnings(table, antennas, carrier) {
  const files = new Set([table, ...antennas.filter(patternOf).map((antenna) => antenna.files[0])]);
  const own = [...files].flatMap(({ name, read }) =>
    read.warnings.map(({ code, message }) => ({ code, message: `“${name}”: ${message}` })),
  );
  const others = fileFrequencies(antennas).filter((frequency) => Math.abs(frequency / carrier - 1) > SAME_BAND);
  const message =
    `some antenna files are for ${others.join(", ")} GHz, but the carrier is ${carrier} GHz; ` +
    "use the files of that band, or type another “Carrier”";
  return others.length ? [...own, { code: "band_differs", message }] : own;
}

async function draw(settings, run) {
  const { table, antennas, jobs } = settings.network;
  if (await readDueFiles(run, settings, jobs)) return;
  if (table) run.warn(fileWarnings(table, antennas, settings.carrier_ghz));
  const errors = blockingErrors(settings);
  if (errors.length) throw new Refusal(errors);
  if (!table) {
    if (settings.files?.length)
      run.summary(`${counted(settings.files.length, "file")} so far, and no site table. Drop that too.`);
    return;
  }
  if (!settings.search) run.offerChoice("find-downtilts", "Find each sector's downtilt", "search", "on");
  const arrays = antennas.map((antenna) => ({
    type: "ula",
    elements: 1,
    pattern: patternOf(antenna)?.pattern ?? STANDARD_PATTERN,
  }));
  await drawCoverage(run, settings, sectorsOf(table), arrays);
}

function controlOf(field, settings) {
  const { table, antennas } = settings.network;
  const [block, index] = field.split(".");
  if (block === "sectors" && table) return pathOf(settings, table);
  if (block === "arrays" && antennas[index]?.files.length) return pathOf(settings, antennas[index].files[0]);
  return field
    .replace(/^drop\.min_distance_m/, "search.radius_m")
    .replace(/^drop\./, "search.")
    .replace(/^(drop|optimize.*)$/, "search")
    .replace(/^grid$/, "grid.step_m");
}

/** A link holds only the files in use, and not all that were dropped. */
function shared(settings) {
  const { table, antennaFiles } = networkOf(settings);
  return { ...settings, files: table && [table, ...antennaFiles] };
}

export const myNetwork = {
  title: "My network",
  presets: MY_NETWORK_PRESETS,
  start: {},
  needs: [],
  blocks: ["files", "search", "map", "grid", "scenario", ...BUDGET_FIELDS.map(({ key }) => key)],
  drops: {
    label: "Choose or drop a site table and its antenna files",
    welcome:
      "Drop your site table here, as a csv file with a row for each sector, and the antenna files that it names or " +
      "their folder. A row needs a position and an azimuth, and may have a name, a height, tilts, a power and an antenna.",
    add: addFiles,
    areAwaited: (settings) => !settings.network.table,
  },
  shared,
  facts: (settings) => ({ network: networkOf(settings) }),
  rules: [...SITE_FILE_RULES, carrierFollowsFiles, emptyBoxesFollowTheSites, largeSearchHasNoClusters],
  groups,
  controlOf,
  figures: COVERAGE_FIGURES,
  largeFigures: true,
  draw,
};
