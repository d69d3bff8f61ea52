// An antenna and its R, with beams, coupling and the near field.

import { ARRAY_GROUPS, coupling } from "../forms/array.js";
import { number, optional, when } from "../forms/fields.js";
import { spectrum } from "../forms/spectrum.js";
import { decibels, diagonal, largest, magnitudes, steps } from "../numbers.js";
import { dots, lines, portLevels } from "../plots/charts.js";
import { ANTENNA_PRESETS } from "../presets.js";
import { offerRequests } from "../request.js";
import { beamWeights, beamsField, drawBeams } from "./beams.js";
import { MATRIX_FIGURES, PATTERN_FIGURES, describe, drawPattern, showMatrices } from "./patterns.js";

const MOST_DRAWN_PORTS = 256; // a larger matrix has more entries than its figure has pixels
const CURVE_STEPS = 240;
const EIGENVALUE_DEPTH_DB = 60;
const ANGLE_RANGE_DB = [-40, 2];

const distance = optional(
  "spectrum.distance",
  "Scatterers are in the",
  ["far field", "near field"],
  { from_wavelengths: 100 },
  number("from_wavelengths", "Distance (λ)"),
  number("to_wavelengths", "Up to (λ)", "fixed"),
);

/** In the plane of the two axes along which the elements spread most. */
function layoutChart(positions) {
  const along = (name) => positions.map((position) => position[name]);
  const width = (name) => largest(along(name)) + largest(along(name).map((value) => -value));
  const [across, up] = ["y", "z", "x"].sort((a, b) => width(b) - width(a)).slice(0, 2).sort();
  return dots(`${across} (wavelengths)`, `${up} (wavelengths)`, { name: "elements", x: along(across), y: along(up) });
}

function eigenvalueChart(eigenvalues) {
  const y = eigenvalues.map(decibels);
  const range = [Math.max(y.at(-1), y[0] - EIGENVALUE_DEPTH_DB) - 2, y[0] + 2];
  const series = [{ name: "eigenvalues", x: steps(y.length, 1, 1), y, mode: "lines+markers" }];
  return lines("index", "eigenvalue (dB)", series, { yaxis: { range } });
}

/** Whether the ports lie on one curve against distance, which /v1/scf gives. */
const hasCurve = ({ array, spectrum }) =>
  array.type === "ula" &&
  !(array.polarization || array.fields || array.coupling || Object.values(array.orientation ?? {}).some(Boolean)) &&
  ![spectrum, ...(spectrum.clusters ?? []), ...(spectrum.rays ?? [])].some((part) => part.distance);

/** The ports of the first slant. */
async function drawDistance(run, end, bs) {
  const sites = bs.positions_wavelengths.slice(0, bs.ports / (end.array.polarization?.slants_deg?.length ?? 1));
  const x = sites.map((p) => Math.hypot(p.x - sites[0].x, p.y - sites[0].y, p.z - sites[0].z));
  const series = [{ name: "ports", x, y: magnitudes(bs.first_column).slice(0, x.length), mode: "markers" }];
  if (bs.ports > 1 && hasCurve(end)) {
    const distances = steps(CURVE_STEPS + 1, x.at(-1) / CURVE_STEPS);
    const { pattern, axis } = end.array;
    const scf = await run.ask("scf", { spectrum: end.spectrum, pattern, axis, distances_wavelengths: distances });
    series.push({ name: "any distance", x: distances, y: magnitudes(scf.correlation), line: { width: 1 } });
  }
  run.show("distance", lines("distance from port 0 (wavelengths)", "abs(ρ)", series, { yaxis: { rangemode: "tozero" } }));
}

function angleChart(name, { angles_deg: x, power_share: shares, gain_dbi: gains }) {
  const [most, peak] = [largest(shares), largest(gains)];
  const series = [
    { name: "spectrum", x, y: shares.map((share) => decibels(share / most)) },
    { name: "pattern", x, y: gains.map((gain) => gain - peak), line: { dash: "dash" } },
  ];
  return lines(`${name} (°)`, "relative to peak (dB)", series, { yaxis: { range: ANGLE_RANGE_DB } });
}

async function draw({ array, spectrum, beams }, run) {
  const end = { array: { ...array }, spectrum };
  const offer = () => offerRequests([{ route: "correlation", body: { bs: end } }]);
  const ask = async (...include) => (await run.ask("correlation", { bs: end, include })).bs;
  offer();
  if (beams) {
    delete end.array.weights;
    end.array.weights = beamWeights(beams, array, (await ask("positions")).positions_wavelengths);
    offer();
  }
  const { weights } = end.array;
  const bs = await ask("first_column", "eigenvalues", "positions");
  run.summary(describe(bs));
  const portsDiffer = weights || array.coupling;
  if (!portsDiffer) ["beams", "powers"].forEach((name) => run.omit(name));
  if (weights) run.omit("distance");
  else await drawDistance(run, end, bs);
  run.show("eigenvalues", eigenvalueChart(bs.eigenvalues));
  run.show("layout", layoutChart(bs.positions_wavelengths));

  if (bs.ports > MOST_DRAWN_PORTS) {
    const note = `Not drawn above ${MOST_DRAWN_PORTS} ports; download R.`;
    for (const name of [...Object.keys(MATRIX_FIGURES), ...(portsDiffer ? ["powers"] : [])]) run.show(name, undefined, note);
  } else {
    const whole = await ask("matrix", "envelope_correlation");
    showMatrices(run, whole);
    if (portsDiffer) run.show("powers", portLevels("power (dB)", diagonal(whole.matrix).map(decibels)));
  }
  if (portsDiffer) await drawBeams(run, end.array, bs.ports, beams?.zenith_deg);
  const profiles = await drawPattern(run, { array, spectrum });
  for (const name of ["azimuth", "zenith"]) run.show(name, angleChart(name, profiles[name]));
}

export const antenna = {
  title: "Antenna",
  presets: ANTENNA_PRESETS,
  start: ANTENNA_PRESETS["Paper: BS"],
  needs: ["array", "spectrum"],
  blocks: ["array", "spectrum", "beams"],
  groups: {
    ...ARRAY_GROUPS,
    Spectrum: [spectrum],
    "Beams, coupling and distance": [
      beamsField,
      when((state) => !state.array.fields, coupling),
      when((state) => state.spectrum.azimuth, distance),
    ],
  },
  figures: {
    ...MATRIX_FIGURES,
    distance: "Correlation against distance",
    beams: "Pattern of each port",
    powers: "Power at each port",
    eigenvalues: "Eigenvalues of R",
    azimuth: "Spectrum and pattern in azimuth",
    zenith: "Spectrum and pattern in zenith",
    ...PATTERN_FIGURES,
    layout: "Array layout",
  },
  draw,
};
