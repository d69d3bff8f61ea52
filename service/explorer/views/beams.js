// Beams: their controls, the array's `weights` that they stand for, and their patterns.

import { Problem } from "../api.js";
import { number, slider, types } from "../forms/fields.js";
import { decibels, diagonal, largest, radians, steps } from "../numbers.js";
import { lines } from "../plots/charts.js";

const MOST_BEAMS = 256; // the page builds the weights, and sends them with every request
const MOST_DRAWN_BEAMS = 16; // more curves cannot be told apart
const DRAWN_DEPTH_DB = 30;
const AZIMUTHS = steps(181, 1, -90);

export const beamsField = types(
  "beams",
  "Beams",
  {
    none: [undefined],
    dft: [{}],
    steered: [
      { count: 4 },
      number("count", "Number of beams", "1"),
      slider("azimuth_deg", "Middle azimuth (°)", -90, 90, 1, "0"),
      slider("apart_deg", "Azimuth between beams (°)", 0, 60, 1, "15"),
      slider("zenith_deg", "Zenith (°)", 0, 180, 0.5, "90"),
    ],
  },
  "none",
);

const refusal = (field, message) => new Problem([{ field, message }]);

/** Phases in turns, with a row for each beam and a column for each element. A panel's grid has two dimensions. */
function dftTurns(count, columns = count) {
  if (count > MOST_BEAMS) throw refusal("beams", `The page forms at most ${MOST_BEAMS} beams; use fewer elements.`);
  const places = steps(count, 1).map((index) => [Math.floor(index / columns), index % columns]);
  return places.map(([a, b]) => places.map(([row, column]) => (a * row * columns) / count + (b * column) / columns));
}

function steeredTurns(positions, { count = 1, azimuth_deg: middle = 0, apart_deg: apart = 15, zenith_deg: zenith = 90 }) {
  if (!Number.isInteger(count) || count < 1 || count > MOST_BEAMS) {
    throw refusal("beams.count", `Type a whole number from 1 to ${MOST_BEAMS}.`);
  }
  const [level, up] = [Math.sin(radians(zenith)), Math.cos(radians(zenith))];
  const azimuths = steps(count, apart, middle - (apart * (count - 1)) / 2).map(radians);
  return azimuths.map((azimuth) => positions.map(({ x, y, z }) => level * (x * Math.cos(azimuth) + y * Math.sin(azimuth)) + z * up));
}

/** Each slant gets its own set of beams. `positions` has an entry for each element and slant. */
export function beamWeights(beams, array, positions) {
  if (!["dft", "steered"].includes(beams.type)) throw refusal("beams", "Choose dft or steered.");
  const slants = steps(array.polarization?.slants_deg?.length ?? 1, 1);
  const elements = positions.slice(0, positions.length / slants.length);
  const turns = beams.type === "dft" ? dftTurns(elements.length, array.columns) : steeredTurns(elements, beams);
  const part = (wave) => {
    const rows = turns.map((row) => row.map((turn) => wave(-2 * Math.PI * turn) / Math.sqrt(elements.length)));
    return slants.flatMap((own) => rows.map((row) => slants.flatMap((slant) => (slant === own ? row : row.map(() => 0)))));
  };
  return { real: part(Math.cos), imag: part(Math.sin) };
}

/** A port's gain towards a direction is its power under one ray from there. */
export async function drawBeams(run, array, ports, zenith = 90) {
  if (ports > MOST_DRAWN_BEAMS) return run.show("beams", undefined, `Not drawn above ${MOST_DRAWN_BEAMS} ports.`);
  const spectra = AZIMUTHS.map((azimuth) => ({ rays: [{ azimuth_deg: azimuth, zenith_deg: zenith }] }));
  const { results } = await run.ask("correlation/batch", { array, spectra }, { warn: false }); // nulls would warn of no power
  const gains = results.map(({ matrix }) => diagonal(matrix).map(decibels));
  const series = steps(ports, 1).map((port) => ({ name: `port ${port}`, x: AZIMUTHS, y: gains.map((row) => row[port]), showlegend: false }));
  const peak = largest(gains.flat());
  const chart = lines("azimuth (°)", "gain (dBi)", series, { yaxis: { range: [peak - DRAWN_DEPTH_DB, peak + 2] } });
  run.show("beams", chart, `At a zenith of ${zenith}°.`);
}
