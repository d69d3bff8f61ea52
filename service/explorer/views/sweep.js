// The rates of a cell or a network, against the downtilt. Each downtilt is a request, so the plots grow as answers arrive.

import { DOWNTILTS, steerable } from "../forms/array.js";
import { optional } from "../forms/fields.js";
import { DOWNTILT_RANGE_FIELDS, downtiltsOf } from "../forms/ground.js";
import { acrossDowntilts } from "../messages/warnings.js";
import { counted, largest, smallest } from "../numbers.js";
import { distributions, lines } from "../plots/charts.js";
import { groundMap } from "../plots/maps.js";
import { setAside } from "../rules.js";

const RATE = "rate (bit/s/Hz)";
const KEPT_COLOUR = "grey";
const SHARED_PILOT = {
  code: "simulated",
  message: "some users of one sector share a pilot. That has no formula, so the rates are simulated",
};
const EQUAL_WITHIN = 0.01; // rates that differ by less than this share look like one value in the plots

export const SWEEP_FIGURES = {
  sweep: "Rate against downtilt",
  map: "Users and their rates",
  rates: "Distribution of rates",
};

export const sweepField = optional(
  "sweep",
  "Downtilt",
  ["Fixed", "Swept"],
  { from_deg: 0, to_deg: 15, step_deg: 3 },
  ...DOWNTILT_RANGE_FIELDS,
);

const sweptKind = (settings) => settings.tilt ?? (steerable(settings) ? "electrical" : "mechanical");

export const SWEEP_RULES = [
  (settings) =>
    !steerable(settings) &&
    setAside(
      { [DOWNTILTS.electrical]: undefined },
      "The pattern has no vertical beam, so its electrical downtilt is not used.",
    ),
  (settings) =>
    settings.sweep &&
    setAside({ [DOWNTILTS[sweptKind(settings)]]: undefined }, "The sweep sets this downtilt.", { announce: false }),
];

export const controlInSweep = (field) => field.replace(/^downtilts_deg.*/, "sweep").replace(/^drop$/, "drop.users");

const bestOf = (points) => points.reduce((a, b) => (b.mean_rate_bits > a.mean_rate_bits ? b : a));

/** `angles` are all the downtilts of the sweep, and are left out if there is none. */
function headline(points, angles, { sectors, users, scheme }) {
  const best = bestOf(points);
  const who = [sectors.length > 1 && `${sectors.length} sectors`, counted(users.length, "user"), scheme]
    .filter(Boolean)
    .join(", ");
  const rate = `${best.mean_rate_bits.toFixed(2)} bit/s/Hz ${best.simulation ? "simulated" : "by formula"}`;
  if (!angles) return `${who}; the mean rate is ${rate}`;
  const isWhole = points.length === angles.length;
  const caution =
    isWhole && [points[0], points.at(-1)].includes(best)
      ? ". That is an end of the sweep, so a better one may lie beyond"
      : "";
  return `${who}; the best downtilt ${isWhole ? "" : "so far "}is ${best.downtilt_deg}°, with a mean rate of ${rate}${caution}`;
}

/** A curve has its `headline`, the users' `rates`, and after a sweep its `kind` of downtilt and its `series`. */
function showCurve(run, curve, where) {
  const { kept } = run;
  const keptNote = kept ? `\nKept: ${kept.headline}.` : "";
  const samples = [
    { name: "users", values: curve.rates },
    ...(kept ? [{ name: "kept", values: kept.rates, line: { color: KEPT_COLOUR } }] : []),
  ];
  run.show("rates", distributions(RATE, samples, { rangemode: "tozero" }), (where + keptNote).trim());
  if (!curve.series) return;
  const otherKind = kept?.kind === curve.kind ? "" : `, ${kept?.kind}`;
  const keptSeries = (kept?.series ?? []).map((each) => ({
    ...each,
    name: `kept ${each.name}${otherKind}`,
    line: { ...each.line, color: KEPT_COLOUR },
  }));
  const note = "One drop of users. Change its seed to see how much that matters.";
  run.show("sweep", lines(`${curve.kind} downtilt (°)`, RATE, [...curve.series, ...keptSeries]), note);
}

function seriesOf(points, [lowName, lowField]) {
  const series = (name, field, dash) => ({
    name,
    x: points.map((each) => each.downtilt_deg),
    y: points.map((each) => each[field]),
    mode: "lines+markers",
    line: { dash },
  });
  return [series("mean", "mean_rate_bits", "solid"), series(lowName, lowField, "dash")];
}

const areEqual = (rates) => rates.length > 1 && smallest(rates) > (1 - EQUAL_WITHIN) * largest(rates);

/**
 * Draws the rates of a `kind` of request. `study` has:
 *   low          the name of the second curve, and its field in a point of the sweep
 *   sectorsOf    the sectors of an answer, each with the bearing in which its array looks
 *   scheme       a few words for the headline, if there is a choice of schemes
 *   whyEqual     a note for when all users have the same rate
 */
export async function drawRates(run, kind, settings, study) {
  const { sweep, source, standard_error_bits, is_implied, ...fields } = settings;
  const angles = sweep && downtiltsOf(sweep, "sweep");
  const bodyAt = (downtilts) => ({ ...fields, tilt: sweptKind(settings), downtilts_deg: downtilts });
  const whole = { title: "the whole sweep", kind, body: bodyAt(angles) };
  run.offerRequests([whole]);
  if (!sweep) run.omit("sweep");
  if (run.kept) run.offerEdit("forget-curve", "Forget the kept curve", (workspace) => delete workspace.kept);
  const points = [];
  let curve;
  for (const downtilts of angles?.map((angle) => [angle]) ?? [undefined]) {
    if (angles) run.progress(points.length, angles.length, "downtilts");
    const {
      sweep: [point],
      users,
      warnings,
      ...found
    } = await run.ask(kind, bodyAt(downtilts), { warn: false });
    if (point.simulation && !settings.simulate) {
      // As in one request for the whole sweep, all downtilts are simulated if one has to be.
      run.warn([SHARED_PILOT]);
      return drawRates(run, kind, { ...settings, simulate: {} }, study);
    }
    points.push({ ...point, warnings });
    const [best, sectors] = [bestOf(points), study.sectorsOf(found)];
    const where = angles ? `At a downtilt of ${best.downtilt_deg}°.` : "";
    curve = {
      headline: headline(points, angles, { ...study, sectors, users }),
      rates: best.rates_bits,
      kind: sweptKind(settings),
      series: angles && seriesOf(points, study.low),
    };
    run.summary(curve.headline);
    run.warn(acrossDowntilts(points, best), "sweep");
    showCurve(run, curve, where);
    if (best !== points.at(-1)) continue; // the map and its request are still those of the best downtilt
    run.show(
      "map",
      groundMap(sectors, users, best.rates_bits),
      `${where} ${(areEqual(best.rates_bits) && study.whyEqual) || ""}`.trim(),
    );
    if (angles)
      run.offerRequests([whole, { title: "the best downtilt alone", kind, body: bodyAt([best.downtilt_deg]) }]);
  }
  run.offerEdit("keep-curve", "Keep this curve to compare", (workspace) => (workspace.kept = curve));
}
