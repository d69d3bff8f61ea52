// What is plotted. A view asks the API for its numbers and draws the figures that it owns.

import { steerable } from "./fields.js";
import { NETWORK_FIGURES, network } from "./network.js";
import { blank, extent, heatMap, linePlot, sphereMap, steps } from "./plots.js";
import { get, linkEnd, set } from "./state.js";

export const FIGURES = {
  ...NETWORK_FIGURES,
  azimuth: "Spectrum and pattern in azimuth",
  zenith: "Spectrum and pattern in zenith",
  sphere: "Pattern over the sphere",
  layout: "Array layout",
  distance: "Correlation against distance",
  matrix: "The matrix R",
  envelope: "Envelope correlation",
  eigenvalues: "Eigenvalues of R",
  information: "Mutual information against SNR",
  tilt: "Rate against downtilt",
};

const MOST_DRAWN_PORTS = 256;
const decibels = (value) => 10 * Math.log10(Math.max(value, 1e-30));
const magnitudes = (real, imag) => real.map((value, index) => Math.hypot(value, imag[index]));

async function angles(state, ask, show) {
  const result = await ask("profiles", { ...linkEnd(state), sphere: true });
  show("sphere", sphereMap(result.sphere_dbi), state.array.fields ? "The mean power of the ports." : "");
  for (const name of ["azimuth", "zenith"]) {
    const { angles_deg: x, power_share: share, gain_dbi: gain } = result[name];
    const [most, peak] = [Math.max(...share), Math.max(...gain)];
    const series = [
      { name: "spectrum", x, y: share.map((value) => decibels(value / most)) },
      { name: `pattern, peak ${peak.toFixed(1)} dBi`, x, y: gain.map((value) => value - peak) },
    ];
    const [xRange, xStep] = name === "azimuth" ? [[-180, 180], 90] : [[0, 180], 30];
    show(name, linePlot({ xLabel: `${name} (°)`, yLabel: "relative to peak (dB)", xRange, xStep, yRange: [-40, 2], series }));
  }
}

/** The ports in the plane of the two axes along which they spread most, to scale. */
function layoutPlot(positions) {
  const span = (name) => extent(positions.map((position) => position[name]));
  const width = (name) => span(name)[1] - span(name)[0];
  const [across, up] = ["y", "z", "x"].sort((a, b) => width(b) - width(a)).slice(0, 2).sort();
  const half = 0.56 * Math.max(width(across), 1.59 * width(up), 1);
  const around = (name, reach) => [-reach, reach].map((offset) => offset + (span(name)[0] + span(name)[1]) / 2);
  const [x, y] = [across, up].map((name) => positions.map((position) => position[name]));
  return linePlot({
    xLabel: `${across} (wavelengths)`,
    yLabel: `${up} (wavelengths)`,
    xRange: around(across, half),
    yRange: around(up, half / 1.59),
    series: [{ name: `${positions.length} ports`, x, y, line: false, dots: true }],
  });
}

async function correlation(state, ask, show) {
  const include = ["first_column", "eigenvalues", "positions"];
  const { bs } = await ask("correlation", { bs: linkEnd(state), include });
  const positions = bs.positions_wavelengths;
  const power = `${bs.mean_power.toPrecision(7)} (${decibels(bs.mean_power).toFixed(2)} dB)`;
  show("summary", `${bs.ports} ports, ${bs.structure.replace("_", " ")}; mean power ${power}; error at most ${bs.error_estimate.toExponential(1)}`);
  show("layout", layoutPlot(positions));

  const levels = bs.eigenvalues.map(decibels);
  const series = [{ x: steps(bs.ports, 1, 1), y: levels, dots: true }];
  const yRange = [Math.max(levels.at(-1), levels[0] - 60) - 2, levels[0] + 2];
  show("eigenvalues", linePlot({ xLabel: "index", yLabel: "eigenvalue (dB)", yRange, series }));

  // Ports of the first slant, then for an unturned, unpolarised line the curve that they lie on.
  const sites = positions.slice(0, bs.ports / (get(state, "array.polarization.slants_deg")?.length ?? 1));
  const x = sites.map((p) => Math.hypot(p.x - sites[0].x, p.y - sites[0].y, p.z - sites[0].z));
  const y = magnitudes(bs.first_column.real, bs.first_column.imag).slice(0, x.length);
  const curves = [{ name: "ports", x, y, line: false, dots: true }];
  const { type, pattern, axis, polarization, orientation, fields } = state.array;
  if (type === "ula" && bs.ports > 1 && !polarization && !fields && !Object.values(orientation ?? {}).some(Boolean)) {
    const distances = steps(241, x.at(-1) / 240);
    const scf = await ask("scf", { spectrum: state.spectrum, pattern, axis, distances_wavelengths: distances });
    curves.push({ name: "any distance", x: distances, y: magnitudes(scf.correlation.real, scf.correlation.imag) });
  }
  const xLabel = "distance from port 0 (wavelengths)";
  show("distance", linePlot({ xLabel, yLabel: "abs(ρ) (linear)", yRange: [0, 1.06 * Math.max(...y) || 1], series: curves }));

  if (bs.ports > MOST_DRAWN_PORTS) {
    return ["matrix", "envelope"].forEach((name) => show(name, blank(), `Not drawn above ${MOST_DRAWN_PORTS} ports; download R.`));
  }
  const whole = (await ask("correlation", { bs: linkEnd(state), include: ["matrix", "envelope_correlation"] })).bs;
  show("matrix", heatMap(whole.matrix.real.map((row, index) => magnitudes(row, whole.matrix.imag[index])), "abs(R)"));
  const highest = Math.max(0, ...whole.envelope_correlation.map((row, index) => Math.max(0, ...row.slice(0, index))));
  show("envelope", heatMap(whole.envelope_correlation, "ECC"), `The highest between two ports is ${highest.toPrecision(3)}.`);
}

/** A CDL spectrum of departures stands for its whole model, which ties each departure to an arrival. */
function linkOf(state) {
  const { model, side, ...departure } = state.spectrum.cdl ?? {};
  if (side !== "departure") return { bs: linkEnd(state), ms: state.ms };
  return { bs_array: state.array, ms_array: state.ms.array, link: { cdl: { model, departure } } };
}

async function information(state, ask, show) {
  const snrs = steps(9, 5, -10);
  const link = { ...linkOf(state), snr_db: snrs, outage_probabilities: [0.01] };
  const { points, ms_ports: ports } = await ask("mutual-information", link);
  const series = [
    { name: "mean", x: snrs, y: points.map((point) => point.mean_bits), dots: true },
    { name: "1% outage", x: snrs, y: points.map((point) => point.outage_bits[0]) },
  ];
  const plot = linePlot({ xLabel: "SNR (dB)", yLabel: "MI (bit/s/Hz)", series });
  show("information", plot, `${link.link ? `The joint CDL-${link.link.cdl.model} link` : "A link"} to an MS of ${ports} ports, at equal power.`);
}

/** A cell if it can move the spectrum and steer the pattern; otherwise one link, tilted step by step. */
async function tilt(state, ask, show) {
  const electrical = steerable(state);
  const xLabel = `${electrical ? "electrical" : "mechanical"} downtilt (°)`;
  const parts = [state.spectrum.clusters ?? state.spectrum].flat();
  const named = (block) => !["tabulated", "fourier"].includes(block?.type);
  if (electrical && parts.every((part) => part?.azimuth && named(part.azimuth) && named(part.zenith))) {
    const x = steps(16, 1);
    const cell = await ask("cell", { ...linkEnd(state), drop: state.drop, downtilts_deg: x });
    const series = [
      { name: "mean", x, y: cell.sweep.map((point) => point.mean_rate_bits), dots: true },
      { name: "worst user", x, y: cell.sweep.map((point) => point.min_rate_bits) },
    ];
    const note = `${cell.users.length} users under RZF; best at ${cell.best_downtilt_deg}°.`;
    return show("tilt", linePlot({ xLabel, yLabel: "rate (bit/s/Hz)", series }), note);
  }
  const [x, y] = [steps(9, 3), []];
  for (const angle of x) {
    const tilted = structuredClone(state);
    set(tilted, `array.${electrical ? "pattern" : "orientation"}.downtilt_deg`, angle);
    y.push((await ask("mutual-information", { ...linkOf(tilted), snr_db: [10] })).points[0].mean_bits);
  }
  show("tilt", linePlot({ xLabel, yLabel: "MI (bit/s/Hz)", series: [{ x, y, dots: true }] }), "One link at an SNR of 10 dB.");
}

export const VIEWS = [
  { draw: correlation, figures: ["layout", "distance", "matrix", "envelope", "eigenvalues"] },
  { draw: angles, figures: ["azimuth", "zenith", "sphere"] },
  { draw: information, figures: ["information"] },
  { draw: tilt, figures: ["tilt"] },
  { draw: network, figures: Object.keys(NETWORK_FIGURES), wanted: (state) => state.network.view === "on" },
];
