// Beams: their controls, and the array's `weights` that they stand for.

import { refusal } from "../api.js";
import { number, slider, types } from "../forms/fields.js";
import { radians, steps } from "../numbers.js";
import { setAside } from "../rules.js";

const MOST_BEAMS = 256; // the page builds the weights, and sends them with every request

export const beamsField = types(
  "beams",
  "Beams",
  {
    none: [undefined],
    dft: [{}],
    steered: [
      { count: 4 },
      number("count", "Number of beams", "1"),
      slider("azimuth_deg", "Middle azimuth (°)", -180, 180, 1, "0"),
      slider("apart_deg", "Azimuth between beams (°)", 0, 60, 1, "15"),
      slider("zenith_deg", "Zenith of the beams (°)", 0, 180, 0.5, "90"),
    ],
  },
  "none",
);

export const beamsReplaceWeights = ({ beams }) =>
  beams && setAside({ "array.weights": undefined }, "“Beams” replace your own weights, which come back with None.");

/** Returns the `azimuth` and the `zenith` of each beam of a steered fan, in degrees. Other beams have none. */
export function beamDirections(beams) {
  if (beams?.type !== "steered") return undefined;
  const { count = 1, azimuth_deg: middle = 0, apart_deg: apart = 15, zenith_deg: zenith = 90 } = beams;
  if (!Number.isInteger(count) || count < 1 || count > MOST_BEAMS) {
    throw refusal("beams.count", `Type a whole number from 1 to ${MOST_BEAMS}.`);
  }
  if (!(zenith >= 0 && zenith <= 180))
    throw refusal("beams.zenith_deg", "Type a zenith from 0°, straight up, to 180°, straight down.");
  return steps(count, apart, middle - (apart * (count - 1)) / 2).map((azimuth) => ({ azimuth, zenith }));
}

/** Phases in turns, with a row for each beam and a column for each element. A panel's grid has two dimensions. */
function dftTurns(count, columns = count) {
  if (count > MOST_BEAMS) throw refusal("beams", `The page forms at most ${MOST_BEAMS} beams; use fewer elements.`);
  const places = steps(count, 1).map((index) => [Math.floor(index / columns), index % columns]);
  return places.map(([a, b]) => places.map(([row, column]) => (a * row * columns) / count + (b * column) / columns));
}

const steeredTurns = (positions, directions) =>
  directions.map((direction) => {
    const [azimuth, zenith] = [radians(direction.azimuth), radians(direction.zenith)];
    return positions.map(
      ({ x, y, z }) => Math.sin(zenith) * (x * Math.cos(azimuth) + y * Math.sin(azimuth)) + z * Math.cos(zenith),
    );
  });

/** Each slant gets its own set of beams. `positions` has an entry for each element and slant. */
export function beamWeights(beams, array, positions) {
  if (!["dft", "steered"].includes(beams.type)) throw refusal("beams", "Choose a DFT grid or a steered fan.");
  const slants = steps(array.polarization?.slants_deg?.length ?? 1, 1);
  const elements = positions.slice(0, positions.length / slants.length);
  const turns =
    beams.type === "dft" ? dftTurns(elements.length, array.columns) : steeredTurns(elements, beamDirections(beams));
  const part = (wave) => {
    const rows = turns.map((row) => row.map((turn) => wave(-2 * Math.PI * turn) / Math.sqrt(elements.length)));
    return slants.flatMap((own) =>
      rows.map((row) => slants.flatMap((slant) => (slant === own ? row : row.map(() => 0)))),
    );
  };
  return { real: part(Math.cos), imag: part(Math.sin) };
}
