// A link: its mutual information, and its correlation in time and frequency.

import { ARRAY_GROUPS, CARRIED_COUPLING, polarization, steerable } from "../forms/array.js";
import { number, simulation, slider, values, when } from "../forms/fields.js";
import { spectrum } from "../forms/spectrum.js";
import { counted, magnitudes, matrixMagnitudes, steps } from "../numbers.js";
import { set } from "../paths.js";
import { heatMap, lines } from "../plots/charts.js";
import { LINK_PRESETS } from "../presets.js";
import { offerRequests } from "../request.js";

const SNRS_DB = steps(9, 5, -10);
const OUTAGE = 0.01;
const DOWNTILTS_DEG = steps(8, 3);
const TILT_SNR_DB = 10;
const SCALED_PROFILES = ["tdl_a", "tdl_b", "tdl_c", "tdl_d", "tdl_e", "exponential"]; // these take a delay spread
const FIXED_PROFILES = ["tdla30", "tdlb100", "tdlc300", "epa", "eva", "etu"];
const RATE = "mutual information (bit/s/Hz)";

/** A CDL spectrum of departures stands for its whole model, which ties each departure to an arrival and a delay. */
const isJoint = (state) => state.spectrum.cdl?.side === "departure";
const hasSpread = (state) => isJoint(state) || SCALED_PROFILES.includes(state.delay_profile.model);
const unlessJoint = (field) => when((state) => !isJoint(state), field);

function linkOf(state) {
  const { array, spectrum, ms, delay_profile: profile } = state;
  if (!isJoint(state)) {
    const delays = hasSpread(state) ? profile : { ...profile, delay_spread_ns: undefined };
    return { bs: { array, spectrum }, ms, delay_profile: delays };
  }
  const { model, side, ...departure } = spectrum.cdl;
  return { bs_array: array, ms_array: ms.array, link: { cdl: { model, departure, delay_spread_ns: profile.delay_spread_ns } } };
}

function showInformation(run, state, { points, bs_ports: bsPorts, ms_ports: msPorts }) {
  const kind = isJoint(state) ? `The joint CDL-${state.spectrum.cdl.model} link` : "A link";
  run.summary(`${kind} from ${counted(bsPorts, "port")} to ${msPorts}, at equal power; ${state.simulate ? "simulated" : "by formula"}`);
  const series = [
    { name: "mean", x: SNRS_DB, y: points.map((point) => point.mean_bits), mode: "lines+markers" },
    { name: `${100 * OUTAGE}% outage`, x: SNRS_DB, y: points.map((point) => point.outage_bits[0]), line: { dash: "dash" } },
  ];
  run.show("information", lines("SNR (dB)", RATE, series));
}

function showTimeAndFrequency(run, grid, found) {
  const frequency = ["lag in frequency (kHz)", steps(found.frequency.real.length, grid.subcarrier_spacing_khz ?? 0)];
  const [symbols, periodMs] = [found.time.real.length, (grid.symbol_period_us ?? 0) / 1000];
  const time = ["lag in time (ms)", steps(symbols, periodMs)];
  const chart = ([label, x], correlation) =>
    lines(label, "correlation", [
      { name: "magnitude", x, y: magnitudes(correlation) },
      { name: "real part", x, y: correlation.real, line: { dash: "dash" } },
    ]);
  const delays = found.delay_spread_ns === undefined ? "" : `Seen through the antennas, the delay spread is ${found.delay_spread_ns.toFixed(1)} ns.`;
  run.show("frequency", chart(frequency, found.frequency), delays);
  run.show("time", chart(time, found.time), `The Doppler spread is ${found.doppler_spread_hz.toFixed(1)} Hz.`);
  const bothWays = [time[0], steps(2 * symbols - 1, periodMs, (1 - symbols) * periodMs)];
  run.show("joint", heatMap(frequency, bothWays, ["magnitude", matrixMagnitudes(found.joint)], { zmin: 0, zmax: 1 }));
}

async function drawTilts(run, state) {
  const [kind, block] = steerable(state) ? ["electrical", "pattern"] : ["mechanical", "orientation"];
  const [tilted, y] = [structuredClone(state), []];
  for (const downtilt of DOWNTILTS_DEG) {
    run.progress(y.length, DOWNTILTS_DEG.length, "downtilts");
    set(tilted, `array.${block}.downtilt_deg`, downtilt);
    const body = { ...linkOf(tilted), snr_db: [TILT_SNR_DB], simulate: state.simulate };
    y.push((await run.ask("mutual-information", body)).points[0].mean_bits);
  }
  const series = [{ name: "mean", x: DOWNTILTS_DEG, y, mode: "lines+markers" }];
  run.show("tilt", lines(`${kind} downtilt (°)`, RATE, series), `This one link, at an SNR of ${TILT_SNR_DB} dB.`);
}

async function draw(state, run) {
  const information = { ...linkOf(state), snr_db: SNRS_DB, outage_probabilities: [OUTAGE], simulate: state.simulate };
  const wideband = { ...linkOf(state), motion: state.motion, ...state.grid, include: ["joint"] };
  offerRequests([
    { title: "mutual information", route: "mutual-information", body: information },
    { title: "time and frequency", route: "time-frequency", body: wideband },
  ]);
  const found = await run.ask("mutual-information", information);
  showInformation(run, state, found);
  showTimeAndFrequency(run, state.grid, await run.ask("time-frequency", wideband));
  await drawTilts(run, state);
  run.warn(found.warnings); // those of the first plot take the place of the last downtilt's
}

export const link = {
  title: "Link",
  presets: LINK_PRESETS,
  start: LINK_PRESETS["Paper: link"],
  needs: ["array", "spectrum", "ms", "delay_profile", "grid"],
  blocks: ["array", "spectrum", "ms", "delay_profile", "motion", "grid", "simulate"],
  simulates: true,
  groups: {
    "Delays and motion": [
      unlessJoint(values("delay_profile.model", "Delay profile", [...SCALED_PROFILES, ...FIXED_PROFILES])),
      when(hasSpread, slider("delay_profile.delay_spread_ns", "Delay spread (ns)", 10, 1000, 10)),
      slider("motion.speed_kmh", "Speed of the MS (km/h)", 0, 250, 1),
      slider("motion.azimuth_deg", "Its heading (°)", -180, 180, 1, "0"),
      number("motion.carrier_ghz", "Carrier (GHz)"),
    ],
    "Time and frequency": [
      number("grid.subcarriers", "Subcarriers", "1"),
      number("grid.subcarrier_spacing_khz", "Their spacing (kHz)"),
      number("grid.symbols", "Instants", "1"),
      number("grid.symbol_period_us", "Time between them (µs)"),
    ],
    "BS pattern": ARRAY_GROUPS.Pattern,
    "BS array": ARRAY_GROUPS.Array,
    "BS coupling": CARRIED_COUPLING,
    "BS spectrum": [spectrum],
    MS: [
      number("ms.array.elements", "Elements"),
      number("ms.array.spacing_wavelengths", "Spacing (λ)", "0.5"),
      { ...polarization, key: "ms.array.polarization" },
      unlessJoint({ ...spectrum, key: "ms.spectrum", label: "Spectrum" }),
    ],
    Rates: [simulation],
  },
  figures: {
    information: "Mutual information against SNR",
    frequency: "Correlation in frequency",
    time: "Correlation in time",
    joint: "Correlation in time and frequency",
    tilt: "Mutual information against downtilt",
  },
  draw,
};
