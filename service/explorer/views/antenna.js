// An antenna and its R, with beams, coupling and the near field.

import { ARRAY_FIELDS, ARRAY_RULES, ELEMENT_FIELDS } from "../forms/array.js";
import { number } from "../forms/fields.js";
import { distance, distanceNeedsAngles, spectrum } from "../forms/spectrum.js";
import { decibels, diagonal, largest, magnitudes, spanOf, steps } from "../numbers.js";
import { dots, lines, portLevels } from "../plots/charts.js";
import { ANTENNA_PRESETS } from "../presets.js";
import { beamDirections, beamWeights, beamsField, beamsReplaceWeights } from "./beams.js";
import {
  MATRIX_FIGURES,
  PATTERN_FIGURES,
  correlationRequests,
  describe,
  drawPattern,
  levelLabel,
  showMatrices,
} from "./patterns.js";
import { PORT_FIGURES, drawPortPatterns } from "./port-patterns.js";

const MOST_DRAWN_PORTS = 256; // a larger matrix has more entries than its figure has pixels
const CURVE_STEPS = 240;
const EIGENVALUE_DEPTH_DB = 60;
const ANGLE_RANGE_DB = [-40, 2];

/** In the plane of the two axes along which the elements spread most. */
function layoutChart(positions) {
  const along = (name) => positions.map((position) => position[name]);
  const width = (name) => spanOf(along(name));
  const [across, up] = ["y", "z", "x"]
    .sort((a, b) => width(b) - width(a))
    .slice(0, 2)
    .sort();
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
  run.show(
    "distance",
    lines("distance from port 0 (wavelengths)", "abs(ρ)", series, { yaxis: { rangemode: "tozero" } }),
  );
}

function angleChart(name, { angles_deg: x, power_share: shares, gain_dbi: gains }) {
  const [most, peak] = [largest(shares), largest(gains)];
  const series = [
    { name: "spectrum", x, y: shares.map((share) => decibels(share / most)) },
    { name: "pattern", x, y: gains.map((gain) => gain - peak), line: { dash: "dash" } },
  ];
  return lines(`${name} (°)`, "relative to peak (dB)", series, { yaxis: { range: ANGLE_RANGE_DB } });
}

async function draw({ array, spectrum, beams, factor, source }, run) {
  const end = { array: { ...array }, spectrum };
  const ask = async (...include) => (await run.ask("correlation", { bs: end, include })).bs;
  if (beams) end.array.weights = beamWeights(beams, array, (await ask("positions")).positions_wavelengths);
  run.offerRequests(correlationRequests(end, factor));
  const bs = await ask("first_column", "eigenvalues", "positions");
  run.summary(describe(bs));
  const { weights } = end.array;
  const portsDiffer = weights || array.coupling;
  if (!portsDiffer) run.omit(...Object.keys(PORT_FIGURES), "powers");
  if (weights) run.omit("distance");
  else await drawDistance(run, end, bs);
  run.show("eigenvalues", eigenvalueChart(bs.eigenvalues));
  run.show("layout", layoutChart(bs.positions_wavelengths));

  if (bs.ports > MOST_DRAWN_PORTS) {
    const note = `Not drawn above ${MOST_DRAWN_PORTS} ports; download R.`;
    for (const name of [...Object.keys(MATRIX_FIGURES), ...(portsDiffer ? ["powers"] : [])])
      run.show(name, undefined, note);
  } else {
    const whole = await ask("matrix", "envelope_correlation");
    showMatrices(run, whole);
    if (portsDiffer) run.show("powers", portLevels("power (dB)", diagonal(whole.matrix).map(decibels)));
  }
  if (portsDiffer)
    await drawPortPatterns(run, end.array, bs.ports, { level: levelLabel(source), aims: beamDirections(beams) });
  const profiles = await drawPattern(run, { array, spectrum, source });
  for (const name of ["azimuth", "zenith"]) run.show(name, angleChart(name, profiles[name]));
}

export const antenna = {
  title: "Antenna",
  presets: ANTENNA_PRESETS,
  start: ANTENNA_PRESETS["Paper: BS"],
  needs: ["array", "spectrum"],
  blocks: ["array", "spectrum", "beams", "factor", "source"],
  rules: [...ARRAY_RULES, distanceNeedsAngles("spectrum"), beamsReplaceWeights],
  groups: () => ({
    Element: ELEMENT_FIELDS,
    Array: [...ARRAY_FIELDS, beamsField],
    Spectrum: [spectrum, distance],
    "Download of the factor F": [number("factor.rank", "Rank", "full")],
  }),
  controlOf: (field, { beams }) => (beams && field.startsWith("array.weights") ? "beams" : field),
  figures: {
    ...MATRIX_FIGURES,
    distance: "Correlation against distance",
    ...PORT_FIGURES,
    powers: "Power at each port",
    eigenvalues: "Eigenvalues of R",
    azimuth: "Spectrum and pattern in azimuth",
    zenith: "Spectrum and pattern in zenith",
    ...PATTERN_FIGURES,
    layout: "Array layout",
  },
  draw,
};
