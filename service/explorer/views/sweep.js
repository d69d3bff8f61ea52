// A sweep of the downtilt, for a cell or a network. Each downtilt is a request, so the plots grow as the answers arrive.

import { Problem } from "../api.js";
import { steerable } from "../forms/array.js";
import { number } from "../forms/fields.js";
import { counted, steps, tidy } from "../numbers.js";
import { groundMap, lines } from "../plots/charts.js";
import { offerRequests } from "../request.js";

const MOST_DOWNTILTS = 100; // keeps a slip in the step from sending thousands of requests
const RATE = "rate (bit/s/Hz)";

export const SWEEP_FIELDS = [
  number("sweep.from_deg", "First downtilt (°)", "0"),
  number("sweep.to_deg", "Last downtilt (°)", "0"),
  number("sweep.step_deg", "Step (°)", "1"),
];

export const BUDGET_FIELDS = [
  number("carrier_ghz", "Carrier (GHz)", "2"),
  number("bs_height_m", "Mast's height (m)", "auto"),
  number("tx_power_dbm", "Power (dBm)", "46"),
  number("noise_dbm", "Noise (dBm)", "-99.47"),
];

export const SWEEP_FIGURES = { sweep: "Rate against downtilt", map: "Users and their rates", rates: "Distribution of rates" };

function downtilts({ from_deg: first = 0, to_deg: last = 0, step_deg: step = 1 }) {
  const refuse = (name, message) => new Problem([{ field: `sweep.${name}`, message }]);
  if (!(step > 0)) throw refuse("step_deg", "Type a step above 0.");
  if (!(last >= first)) throw refuse("to_deg", "Type a downtilt that is not below the first.");
  const count = Math.floor(tidy((last - first) / step)) + 1;
  if (count > MOST_DOWNTILTS) throw refuse("step_deg", `This makes ${count} downtilts; the page sweeps at most ${MOST_DOWNTILTS}.`);
  return steps(count, step, first);
}

function showBest(run, sectors, users, point, note) {
  run.show("map", groundMap(sectors, users, point.rates_bits), note);
  const x = [...point.rates_bits].sort((a, b) => a - b);
  const shares = { name: "users", x, y: steps(x.length, 1 / x.length, 1 / x.length), line: { shape: "hv" } };
  run.show("rates", lines(RATE, "share of users at or below", [shares], { xaxis: { rangemode: "tozero" }, yaxis: { range: [0, 1.02] } }), note);
}

/** `low` names the second curve and its field in a point of the sweep. `sectorsOf(answer)` gives the map's sectors. */
export async function drawSweep(run, route, { sweep, ...fields }, { low: [lowName, lowField], sectorsOf }) {
  const [angles, answers] = [downtilts(sweep), []];
  const study = { tilt: steerable(fields) ? "electrical" : "mechanical", ...fields };
  const whole = { title: "the whole sweep", route, body: { ...study, downtilts_deg: angles } };
  offerRequests([whole]);
  for (const angle of angles) {
    run.progress(answers.length, angles.length, "downtilts");
    const body = { ...study, downtilts_deg: [angle] };
    const found = await run.ask(route, body, { warn: false });
    const warnings = found.warnings.map(({ code, message }) => ({ code, message: `At ${angle}°, ${message}` }));
    answers.push({ ...found.sweep[0], body, warnings });
    const best = answers.reduce((a, b) => (b.mean_rate_bits > a.mean_rate_bits ? b : a));
    run.warn([...warnings, ...best.warnings]);

    const [sectors, x] = [sectorsOf(found), angles.slice(0, answers.length)];
    const which = answers.length < angles.length ? "best downtilt so far" : "best downtilt";
    const who = `${sectors.length > 1 ? `${sectors.length} sectors, ` : ""}${counted(found.users.length, "user")}`;
    const rate = `${best.mean_rate_bits.toFixed(2)} bit/s/Hz ${study.simulate ? "simulated" : "by formula"}`;
    const atAnEnd = answers.length === angles.length && [answers[0], answers.at(-1)].includes(best);
    const caution = atAnEnd ? ". That is an end of the sweep, so a better one may lie beyond" : "";
    run.summary(`${who}; the ${which} is ${best.downtilt_deg}°, with a mean rate of ${rate}${caution}`);
    const series = [
      { name: "mean", x, y: answers.map((point) => point.mean_rate_bits), mode: "lines+markers" },
      { name: lowName, x, y: answers.map((point) => point[lowField]), mode: "lines+markers", line: { dash: "dash" } },
    ];
    run.show("sweep", lines(`${study.tilt} downtilt (°)`, RATE, series), "One drop of users. Change its seed to see how much that matters.");
    if (best !== answers.at(-1)) continue;
    showBest(run, sectors, found.users, best, `At a downtilt of ${angle}°.`);
    offerRequests([whole, { title: "the best downtilt alone", route, body }]);
  }
}
