// A link: its mutual information, and its correlation in time and frequency.

import { ARRAY_FIELDS, ARRAY_RULES, DOWNTILTS, ELEMENT_FIELDS, polarization, steerable } from "../forms/array.js";
import { number, simulation, slider, values } from "../forms/fields.js";
import { distanceNeedsAngles, spectrum } from "../forms/spectrum.js";
import { acrossDowntilts, beyond } from "../messages/warnings.js";
import { counted, magnitudes, matrixMagnitudes, steps } from "../numbers.js";
import { set } from "../paths.js";
import { heatMap, lines } from "../plots/charts.js";
import { LINK_PRESETS } from "../presets.js";
import { setAside } from "../rules.js";

const SNRS_DB = steps(9, 5, -10);
const OUTAGE = 0.01;
const DOWNTILTS_DEG = steps(8, 3);
const TILT_SNR_DB = 10;
const SCALED_PROFILES = ["tdl_a", "tdl_b", "tdl_c", "tdl_d", "tdl_e", "exponential"]; // these take a delay spread
const FIXED_PROFILES = ["tdla30", "tdlb100", "tdlc300", "epa", "eva", "etu"];
const RATE = "mutual information (bit/s/Hz)";

/** Where a field of a request has another path than its control. */
const RENAMED = [
  [/^link\.cdl\.delay_spread_ns/, "delay_profile.delay_spread_ns"],
  [/^link\.cdl(\.departure)?/, "spectrum.cdl"],
  [/^(subcarrier|symbol)/, "grid.$1"],
  [/^(realizations|seed)/, "channels.$1"],
  [/^include/, "grid.subcarriers"],
  [/^motion\.max_doppler_hz/, "motion.speed_kmh"],
];

/** A CDL spectrum of departures stands for its whole model, which ties each departure to an arrival and a delay. */
const isJoint = (settings) => settings.spectrum.cdl?.side === "departure";

const jointModelHasItsOwn = (settings) =>
  isJoint(settings) &&
  setAside(
    { "delay_profile.model": undefined, "ms.spectrum": undefined },
    "A CDL spectrum of departures brings its own delays and arrivals. Yours come back with another form.",
  );

const fixedProfileHasItsSpread = ({ delay_profile: profile }) =>
  (profile.delays_ns || FIXED_PROFILES.includes(profile.model)) &&
  setAside(
    { "delay_profile.delay_spread_ns": undefined },
    "This delay profile has a fixed delay spread, so yours is not used.",
  );

function linkOf(settings) {
  const { array, spectrum, ms, delay_profile: profile } = settings;
  if (!isJoint(settings)) return { bs: { array, spectrum }, ms, delay_profile: profile };
  const { model, side, ...departure } = spectrum.cdl;
  return {
    bs_array: array,
    ms_array: ms.array,
    link: { cdl: { model, departure, delay_spread_ns: profile.delay_spread_ns } },
  };
}

/** The service calls the SNRs of a request its points, and counts them from 0. */
const atSnrs = (snrs) => (warning) => ({
  ...warning,
  message: warning.message.replace(
    /of points? (\d+(?:, \d+)*)/,
    (_, listed) =>
      `at ${listed
        .split(", ")
        .map((index) => snrs[index])
        .join(", ")} dB of SNR`,
  ),
});

async function askInformation(run, body) {
  const found = await run.ask("mutual-information", body, { warn: false });
  return { ...found, warnings: found.warnings.map(atSnrs(body.snr_db)) };
}

function showInformation(run, settings, { points, bs_ports: bsPorts, ms_ports: msPorts }) {
  const kind = isJoint(settings) ? `The joint CDL-${settings.spectrum.cdl.model} link` : "A link";
  run.summary(
    `${kind} from ${counted(bsPorts, "port")} to ${msPorts}, at equal power; ${settings.simulate ? "simulated" : "by formula"}`,
  );
  const series = [
    { name: "mean", x: SNRS_DB, y: points.map((point) => point.mean_bits), mode: "lines+markers" },
    {
      name: `${100 * OUTAGE}% outage`,
      x: SNRS_DB,
      y: points.map((point) => point.outage_bits[0]),
      line: { dash: "dash" },
    },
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
  const delays =
    found.delay_spread_ns === undefined
      ? ""
      : `Seen through the antennas, the delay spread is ${found.delay_spread_ns.toFixed(1)} ns.`;
  run.show("frequency", chart(frequency, found.frequency), delays);
  run.show("time", chart(time, found.time), `The Doppler spread is ${found.doppler_spread_hz.toFixed(1)} Hz.`);
  const bothWays = [time[0], steps(2 * symbols - 1, periodMs, (1 - symbols) * periodMs)];
  run.show("joint", heatMap(frequency, bothWays, ["magnitude", matrixMagnitudes(found.joint)], { zmin: 0, zmax: 1 }));
}

/** The warnings at other downtilts are not the link's `own`, so they stand under this figure. */
async function drawTilts(run, settings, own) {
  const kind = steerable(settings) ? "electrical" : "mechanical";
  const [tilted, points] = [structuredClone(settings), []];
  for (const downtilt of DOWNTILTS_DEG) {
    run.progress(points.length, DOWNTILTS_DEG.length, "downtilts");
    set(tilted, DOWNTILTS[kind], downtilt);
    const found = await askInformation(run, { ...linkOf(tilted), snr_db: [TILT_SNR_DB], simulate: settings.simulate });
    points.push({ downtilt_deg: downtilt, bits: found.points[0].mean_bits, warnings: beyond(own, found.warnings) });
  }
  const series = [{ name: "mean", x: DOWNTILTS_DEG, y: points.map(({ bits }) => bits), mode: "lines+markers" }];
  const notes = [`This one link, at an SNR of ${TILT_SNR_DB} dB.`, ...run.worded(acrossDowntilts(points))];
  run.show("tilt", lines(`${kind} downtilt (°)`, RATE, series), notes.join("\n"));
}

async function draw(settings, run) {
  const information = {
    ...linkOf(settings),
    snr_db: SNRS_DB,
    outage_probabilities: [OUTAGE],
    simulate: settings.simulate,
  };
  const onGrid = { ...linkOf(settings), motion: settings.motion, ...settings.grid };
  const wideband = { ...onGrid, include: ["joint"] };
  run.offerRequests([
    { title: "mutual information", kind: "mutual-information", body: information },
    { title: "time and frequency", kind: "time-frequency", body: wideband },
    { title: "random channels H", kind: "channels", body: { ...onGrid, realizations: 1, ...settings.channels } },
  ]);
  const found = await askInformation(run, information);
  run.warn(found.warnings);
  showInformation(run, settings, found);
  showTimeAndFrequency(run, settings.grid, await run.ask("time-frequency", wideband));
  await drawTilts(run, settings, found.warnings);
}

export const link = {
  title: "Link",
  presets: LINK_PRESETS,
  start: LINK_PRESETS["Paper: link"],
  needs: ["array", "spectrum", "ms", "delay_profile", "grid"],
  blocks: ["array", "spectrum", "ms", "delay_profile", "motion", "grid", "simulate", "channels", "source"],
  carrier: "motion.carrier_ghz",
  rules: [
    ...ARRAY_RULES,
    jointModelHasItsOwn,
    fixedProfileHasItsSpread,
    ...["spectrum", "ms.spectrum"].map(distanceNeedsAngles),
  ],
  groups: () => ({
    "Delays and motion": [
      values("delay_profile.model", "Delay profile", [...SCALED_PROFILES, ...FIXED_PROFILES]),
      slider("delay_profile.delay_spread_ns", "Delay spread (ns)", 10, 1000, 10),
      slider("motion.speed_kmh", "Speed of the MS (km/h)", 0, 250, 1),
      slider("motion.azimuth_deg", "Heading of the MS (°)", -180, 180, 1, "0"),
      number("motion.carrier_ghz", "Carrier (GHz)"),
    ],
    "Time and frequency": [
      number("grid.subcarriers", "Subcarriers", "1"),
      number("grid.subcarrier_spacing_khz", "Subcarrier spacing (kHz)"),
      number("grid.symbols", "Instants", "1"),
      number("grid.symbol_period_us", "Time between instants (µs)"),
    ],
    "BS element": ELEMENT_FIELDS,
    "BS array": ARRAY_FIELDS,
    "BS spectrum": [spectrum],
    MS: [
      number("ms.array.elements", "Elements"),
      number("ms.array.spacing_wavelengths", "Spacing (λ)", "0.5"),
      { ...polarization, key: "ms.array.polarization" },
      { ...spectrum, key: "ms.spectrum", label: "Spectrum" },
    ],
    Rates: [simulation],
    "Download of the channels H": [
      number("channels.realizations", "Realizations", "1"),
      number("channels.seed", "Seed", "0"),
    ],
  }),
  controlOf: (field) => RENAMED.reduce((path, [from, to]) => path.replace(from, to), field),
  figures: {
    information: "Mutual information against SNR",
    frequency: "Correlation in frequency",
    time: "Correlation in time",
    joint: "Correlation in time and frequency",
    tilt: "Mutual information against downtilt",
  },
  draw,
};
