// My antenna's files: one is the pattern of a line of elements, and several are the ports of one antenna.

import { geometry, orientation } from "../forms/array.js";
import { number, when } from "../forms/fields.js";
import { spectrum } from "../forms/spectrum.js";
import { decibels, diagonal, largest } from "../numbers.js";
import { set } from "../paths.js";
import { portLevels } from "../plots/charts.js";
import { UNIFORM_FIELD, laplacian } from "../presets.js";
import { offerRequests } from "../request.js";
import { MATRIX_FIGURES, PATTERN_FIGURES, describe, drawPattern, showMatrices } from "./patterns.js";

const SECTOR_GAIN_DBI = 7; // above a dipole or a handset, and below any sector
const SECTOR_FRONT_TO_BACK_DB = 10; // marks a sector whose two cuts state no gain
const USER_SPREADS_DEG = [5, 1]; // in azimuth and zenith: well within a sector's beam, so that its gain shows
const MM_PER_M = 1000;
const MHZ_PER_GHZ = 1000;

function isSector({ peak, pattern }) {
  const cut = pattern.horizontal_db ?? [0];
  return peak.gain_dbi >= SECTOR_GAIN_DBI || largest(cut) + largest(cut.map((level) => -level)) >= SECTOR_FRONT_TO_BACK_DB;
}

const userInFront = (peak) => laplacian(...USER_SPREADS_DEG, peak?.azimuth_deg, peak?.zenith_deg);

/** From the answers of /v1/patterns/file. `before` is the state of the same files, whose array's settings stay. */
export function stateOfFiles(answers, before) {
  const [first, several] = [answers[0], answers.length > 1];
  const kept = before?.files?.names?.length === answers.length ? before.array : undefined;
  const array = several
    ? { type: "custom", ...kept, fields: answers.map((each) => each.field) }
    : { type: "ula", elements: 2, ...kept, pattern: first.pattern };
  if (array.positions_m && first.frequency_mhz) array.carrier_ghz = first.frequency_mhz / MHZ_PER_GHZ;
  const sector = !several && isSector(first);
  const files = { names: answers.map((each) => each.name), peak: first.peak, frequency_mhz: first.frequency_mhz };
  return { array, spectrum: sector ? userInFront(first.peak) : structuredClone(UNIFORM_FIELD), files };
}

const hasPorts = (state) => Array.isArray(state.array.fields);
const portNames = ({ array, files }) => array.fields.map((_, index) => String(files?.names?.[index] ?? `port ${index}`));

/** Two spectra a click away. The choice is read back from the spectrum, which the controls below it may change. */
const surroundings = {
  key: "files.surroundings",
  label: "Surroundings",
  options: { uniform: { name: "uniform field", start: "uniform" }, front: { name: "user in front", start: "front" } },
  chosen(_, { spectrum, files }) {
    const is = (other) => JSON.stringify(spectrum) === JSON.stringify(other);
    return is(UNIFORM_FIELD) ? "uniform" : is(userInFront(files?.peak)) ? "front" : "your own";
  },
  after: (state) => set(state, "spectrum", state.files.surroundings === "front" ? userInFront(state.files.peak) : UNIFORM_FIELD),
};

const phaseOrigin = {
  key: "files.origin",
  label: "Each file's phase refers to",
  options: { common: { name: "one origin", start: "common" }, own: { name: "its element", start: "own" } },
  chosen: (_, { array }) => (array.positions_m || array.positions_wavelengths ? "own" : "common"),
  after(state) {
    const [own, megahertz] = [state.files.origin === "own", state.files.frequency_mhz];
    set(state, "array.positions_wavelengths", undefined);
    set(state, "array.positions_m", own ? state.array.fields.map(() => ({})) : undefined);
    set(state, "array.carrier_ghz", own && megahertz ? megahertz / MHZ_PER_GHZ : undefined);
  },
};

const positions = {
  key: "array.positions_m",
  label: "Port",
  rows: portNames,
  columns: ["x", "y", "z"].map((key) => ({ ...number(key, `${key} (mm)`, "0"), scale: MM_PER_M })),
};

const isPlaced = (state) => hasPorts(state) && state.array.positions_m;

async function draw(state, run) {
  const { array, spectrum } = state;
  if (!array) return;
  offerRequests([{ route: "correlation", body: { bs: { array, spectrum } } }]);
  const { bs } = await run.ask("correlation", { bs: { array, spectrum }, include: ["matrix", "envelope_correlation"] });
  const names = array.fields?.length === bs.ports ? portNames(state) : undefined;
  run.summary(describe(bs));
  showMatrices(run, bs, names);
  const note = "The diagonal of R. In the uniform field at a cross-polar ratio of 0 dB, it is the efficiency.";
  run.show("powers", portLevels("mean gain (dB)", diagonal(bs.matrix).map(decibels), names), note);
  await drawPattern(run, state);
}

export const files = {
  title: "My antenna's files",
  presets: {},
  start: {},
  needs: ["array", "spectrum"],
  blocks: ["array", "spectrum", "files"],
  groups: {
    Ports: [
      when((state) => !hasPorts(state), geometry),
      when(hasPorts, phaseOrigin),
      when(isPlaced, positions),
      when(isPlaced, number("array.carrier_ghz", "Carrier (GHz)")),
    ],
    Spectrum: [surroundings, when(hasPorts, number("array.polarization.xpr_db", "Cross-polar ratio (dB)", "auto")), spectrum],
    Orientation: orientation,
  },
  figures: { envelope: MATRIX_FIGURES.envelope, powers: "Mean gain of each port", ...MATRIX_FIGURES, ...PATTERN_FIGURES },
  draw,
};
