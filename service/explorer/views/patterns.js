// The figures of a pattern and of R that the antenna's view and the files' view share.

import { quantityName, quantityUnit } from "../files/reading.js";
import { counted, decibels, largest, matrixMagnitudes, steps } from "../numbers.js";
import { patternBody, patternMap, polarCut, portMatrix } from "../plots/charts.js";

export const MATRIX_FIGURES = { matrix: "The matrix R", envelope: "Envelope correlation (ECC)" };

export const PATTERN_FIGURES = {
  "azimuth-cut": "Pattern in azimuth",
  "zenith-cut": "Pattern in zenith",
  body: "Pattern in 3D",
  sphere: "Pattern over the sphere",
};

/** Returns the requests for R at an `end`, and for its factor F, with F Fᴴ = R. */
export const correlationRequests = (end, factor = {}) => [
  { title: "the matrix R", kind: "correlation", body: { bs: end } },
  { title: "the factor F of R", kind: "factor", body: { bs: end, factor } },
];

export function describe({ ports, structure, mean_power: power, error_estimate: error }) {
  const level = `${power.toPrecision(7)} (${decibels(power).toFixed(2)} dB)`;
  return `${counted(ports, "port")}, ${structure.replace("_", " ")}; mean power ${level}; error at most ${error.toExponential(1)}`;
}

/** Returns the label of a pattern's levels. They are gains, unless the files of its `source` hold another quantity. */
export const levelLabel = (source) => `${quantityName(source?.quantity)} (${quantityUnit(source?.quantity)})`;

/** `names` are those of the ports, and `doubt` is a remark on the envelope correlation. */
export function showMatrices(run, { matrix, envelope_correlation: envelope }, names, doubt = "") {
  run.show("matrix", portMatrix("abs(R)", matrixMagnitudes(matrix), names));
  const highest = largest(envelope.flatMap((row, index) => row.slice(0, index)));
  const note = envelope.length > 1 ? `The highest between two ports is ${highest.toPrecision(3)}.` : "";
  run.show("envelope", portMatrix("ECC", envelope, names), `${note} ${doubt}`.trim());
}

/** Returns the answer, which also holds the spectrum against each angle. */
export async function drawPattern(run, { array, spectrum, source }) {
  const found = await run.ask("profiles", { array, spectrum, sphere: true });
  const { azimuth, zenith, sphere_dbi: gains } = found;
  const whose = array.fields ? "The mean power of the ports" : "One element";
  const level = levelLabel(source);
  const highest = `${largest(azimuth.gain_dbi).toFixed(2)} ${quantityUnit(source?.quantity)}`;
  const note = `${whose}, through its peak. The highest plotted ${quantityName(source?.quantity)} is ${highest}.`;
  run.show("azimuth-cut", polarCut("azimuth (°)", azimuth.angles_deg, [level, azimuth.gain_dbi], { dtick: 45 }), note);
  const downFromTheTop = { rotation: 90, direction: "clockwise", dtick: 30 };
  run.show(
    "zenith-cut",
    polarCut("zenith (°)", zenith.angles_deg, [level, zenith.gain_dbi], downFromTheTop, [-90, 90]),
    note,
  );
  const step = 180 / (gains.length - 1);
  const grid = [steps(gains[0].length, step, -180), steps(gains.length, step), [level, gains]];
  run.show("sphere", patternMap(...grid));
  run.show("body", patternBody(...grid), "Drag with a mouse to turn it.");
  return found;
}
