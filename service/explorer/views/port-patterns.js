// The pattern of each port of an array with weights or coupling, in two cuts through that port's own main lobe.

import { decibels, largest, steps } from "../numbers.js";
import { lines } from "../plots/charts.js";

const MOST_DRAWN_PORTS = 16; // more curves cannot be told apart
const DRAWN_DEPTH_DB = 30;
const CUT_STEP_DEG = 0.5;
const SEARCH_STEP_DEG = 3; // half the width of a beam of 16 elements
const NEARLY_EQUAL_DB = 1; // about what that step loses of a beam's peak
const NPY_PREAMBLE = 10; // bytes before the header of a .npy file, of which the last two are the header's length

export const PORT_FIGURES = {
  beams: "Each port's pattern in azimuth",
  "beams-zenith": "Each port's pattern in zenith",
};

const circleAbout = (azimuth, step) => steps(360 / step + 1, step, azimuth - 180);
const halfCircle = (step) => steps(180 / step + 1, step);

/** Returns the array with only one of its ports. */
function portAlone(array, port, ports) {
  const real = array.weights?.real[port] ?? steps(ports, 1).map((other) => Number(other === port));
  return { ...array, weights: { real: [real], imag: [array.weights?.imag?.[port] ?? real.map(() => 0)] } };
}

/** Returns the gain in dBi of an array with one port towards each direction. That is its power under one ray from there. */
async function gainsTowards(run, array, directions) {
  const vary = ["azimuth", "zenith"].map((angle) => ({
    field: `rays.0.${angle}_deg`,
    values: directions.map((each) => each[angle]),
  }));
  const file = await run.askForFile("correlation/batch/npy", { array, spectrum: { rays: [{}] }, vary });
  const headerLength = new DataView(file).getUint16(NPY_PREAMBLE - 2, true);
  const parts = new Float64Array(file, NPY_PREAMBLE + headerLength); // the real and the imaginary part of each 1 × 1 R
  return directions.map((_, index) => decibels(parts[2 * index]));
}

/** A line's main lobe is a whole cone. So of the strongest directions, this takes the nearest to the horizon and the bearing. */
async function mainLobe(run, array, bearing) {
  const directions = halfCircle(SEARCH_STEP_DEG).flatMap((zenith) =>
    circleAbout(bearing, SEARCH_STEP_DEG).map((azimuth) => ({ azimuth, zenith })),
  );
  const gains = await gainsTowards(run, array, directions);
  const least = largest(gains) - NEARLY_EQUAL_DB;
  const nearer = (a, b) =>
    Math.abs(a.zenith - 90) - Math.abs(b.zenith - 90) || Math.abs(a.azimuth - bearing) - Math.abs(b.azimuth - bearing);
  return directions.filter((_, index) => gains[index] >= least).sort(nearer)[0];
}

/** `level` is the label of the gains. `aims` are the directions of the beams of one slant, if they are known. */
export async function drawPortPatterns(run, array, ports, { level, aims }) {
  if (ports > MOST_DRAWN_PORTS) {
    for (const name of Object.keys(PORT_FIGURES))
      run.show(name, undefined, `Not drawn above ${MOST_DRAWN_PORTS} ports.`);
    return;
  }
  const bearing = array.orientation?.bearing_deg ?? 0;
  const [azimuths, zeniths] = [circleAbout(bearing, CUT_STEP_DEG), halfCircle(CUT_STEP_DEG)];
  const [inAzimuth, inZenith] = [[], []];
  for (const port of steps(ports, 1)) {
    run.progress(port, ports, "ports");
    const alone = portAlone(array, port, ports);
    const aim = aims?.[port % aims.length] ?? (await mainLobe(run, alone, bearing));
    const cuts = [
      ...azimuths.map((azimuth) => ({ ...aim, azimuth })),
      ...zeniths.map((zenith) => ({ ...aim, zenith })),
    ];
    const gains = await gainsTowards(run, alone, cuts);
    inAzimuth.push({
      name: `port ${port} at zenith ${aim.zenith}°`,
      x: azimuths,
      y: gains.slice(0, azimuths.length),
      showlegend: false,
    });
    inZenith.push({
      name: `port ${port} at azimuth ${aim.azimuth}°`,
      x: zeniths,
      y: gains.slice(azimuths.length),
      showlegend: false,
    });
  }
  const peak = largest([...inAzimuth, ...inZenith].map(({ y }) => largest(y)));
  const axes = { yaxis: { range: [peak - DRAWN_DEPTH_DB, peak + 2] } };
  const note = "Each curve is a cut through the main lobe of its own port.";
  run.show("beams", lines("azimuth (°)", level, inAzimuth, axes), note);
  run.show("beams-zenith", lines("zenith (°)", level, inZenith, axes), note);
}
