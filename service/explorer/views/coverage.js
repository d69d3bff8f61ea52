// The coverage of listed sectors, before and after a search for each one's mechanical downtilt.

import { downtiltsOf } from "../forms/ground.js";
import { counted } from "../numbers.js";
import { distributions } from "../plots/charts.js";
import { csvFile } from "../plots/csv.js";
import { coverageMap, downtiltChart } from "../plots/maps.js";
import { save } from "../save.js";
import { centreOf } from "./coverage-area.js";

const SMOOTH = { small_scale: false, line_of_sight: "never", shadowing: false }; // else each point of a map draws its own
const STEPS_OF_A_SEARCH = 5; // the search itself, and a map and a drop both before and after it
const CHANGE_RANGE_DB = [-6, 6];
const MAPPED = {
  geometry_db: {
    label: "geometry (dB)",
    range: [-5, 20],
    note: "The strongest sector's mean power, over that of all others and the noise.",
  },
  coupling_gain_db: {
    label: "coupling gain (dB)",
    range: [-140, -60],
    note: "The strongest sector's antenna gain, less the path loss.",
  },
};

const SEARCH_FIGURES = {
  "coverage-after": "Coverage with the new downtilts",
  change: "Change from the table's downtilts",
  downtilts: "Each sector's downtilt",
  geometry: "Distribution of the geometry",
};
export const COVERAGE_FIGURES = { coverage: "Coverage with the table's downtilts", ...SEARCH_FIGURES };

/** Most grids earn these warnings, which are about single points. So each becomes a sentence under the map. */
const GRID_NOTES = [
  [/the distance is outside/, "Points next to a mast, or very far from one, lie outside the path-loss model's range."],
  [/two strongest sectors/, "Where two sectors are equally strong, as behind both, the first is named."],
];

const NO_BETTER = {
  code: "no_better",
  message:
    "the new downtilts are no better than the table's; keep those, or try a wider range, a finer step or more users",
};

const percent = (ratio) => `${ratio < 1 ? "−" : "+"}${Math.abs(100 * (ratio - 1)).toFixed(1)}%`;

/** Returns a function that asks for a coverage with the `common` fields, and offers each request under its `title`. */
function askerOf(run, common, steps) {
  const requests = [];
  return (title, fields) => {
    const body = { ...fields, ...common };
    run.progress(requests.length, steps, `steps; now ${title}`);
    requests.push({ title, kind: "coverage", body });
    run.offerRequests(requests);
    return run.ask("coverage", body, { warn: false });
  };
}

function showMap(run, figure, found, quantity, disc) {
  const { label, range, note } = MAPPED[quantity];
  const applies = ([pattern]) => found.warnings.some(({ message }) => pattern.test(message));
  const notes = GRID_NOTES.filter(applies).map(([, sentence]) => sentence);
  const chart = coverageMap(found, [label, found[quantity]], { range }, disc);
  run.show(figure, chart, [note, "The ground is flat, with no line of sight and no shadowing.", ...notes].join(" "));
  run.warn(found.warnings.filter(({ message }) => !GRID_NOTES.some(([pattern]) => pattern.test(message))));
}

function showChange(run, before, after, quantity, disc) {
  const change = after[quantity].map((value, index) => value - before[quantity][index]);
  const chart = coverageMap(
    after,
    [`change of ${MAPPED[quantity].label}`, change],
    { range: CHANGE_RANGE_DB, change: true },
    disc,
  );
  run.show(
    "change",
    chart,
    "Blue is higher, and red is lower. The search counts only the users inside the dashed circle.",
  );
}

function showDowntilts(run, sectors, { sectors: tilted, optimization }) {
  const chart = downtiltChart(sectors, tilted);
  run.show("downtilts", chart, `The best downtilt for all sectors would be ${optimization.common_downtilt_deg}°.`);
  run.offerAction("save-downtilts", "Save the downtilts as csv", () => save("downtilts.csv", csvFile(chart.rows())));
}

function showGain(run, before, after) {
  const samples = [
    { name: "before", values: before.geometry_db },
    { name: "after", values: after.geometry_db },
  ];
  const note = "Users that the search did not see, with random line of sight, shadowing and buildings.";
  run.show("geometry", distributions(MAPPED.geometry_db.label, samples), note);
  const [old, now] = [before.fair_rate_bits, after.fair_rate_bits];
  const rates = `from ${old.toFixed(3)} to ${now.toFixed(3)} bit/s/Hz (${percent(now / old)})`;
  const who = `${counted(after.geometry_db.length, "user")} that the search did not see`;
  run.summary(
    `${counted(after.sectors.length, "sector")}; the new downtilts take the proportional-fair rate ${rates}, for ${who}`,
  );
  if (now <= old) run.warn([NO_BETTER]);
}

export async function drawCoverage(run, settings, sectors, arrays) {
  const { search, grid, scenario: type = "uma", map: quantity = "geometry_db" } = settings;
  const { carrier_ghz, bs_height_m, tx_power_dbm, noise_dbm } = settings;
  const common = { arrays, tilt: "mechanical", carrier_ghz, bs_height_m, tx_power_dbm, noise_dbm };
  const ask = askerOf(run, common, search ? STEPS_OF_A_SEARCH : 1);
  const onGrid = { grid, scenario: { type, ...SMOOTH } };
  const drop = search && { users: search.users, radius_m: search.radius_m, ...centreOf(sectors), seed: search.seed };
  const optimize = search && { downtilts_deg: downtiltsOf(search, "search") };

  if (!search) run.omit(...Object.keys(SEARCH_FIGURES));
  const mapBefore = await ask("the map with the table's downtilts", { ...onGrid, sectors });
  showMap(run, "coverage", mapBefore, quantity, drop);
  if (!search) {
    const points = `${mapBefore.grid_columns} by ${mapBefore.grid_rows} points, ${grid.step_m} m apart`;
    return run.summary(`${counted(sectors.length, "sector")}; the map has ${points}`);
  }

  const scenario = { type, small_scale: search.small_scale };
  const free = sectors.map((sector) => ({ ...sector, mechanical_downtilt_deg: undefined }));
  const found = await ask("the search", { optimize, drop, scenario, sectors: free });
  // The service calls the users of a drop its points.
  run.warn(found.warnings.map(({ code, message }) => ({ code, message: message.replaceAll(" points", " users") })));
  showDowntilts(run, sectors, found);

  const mapAfter = await ask("the map with the new downtilts", { ...onGrid, sectors: found.sectors });
  showMap(run, "coverage-after", mapAfter, quantity, drop);
  showChange(run, mapBefore, mapAfter, quantity, drop);

  // The downtilts fit the users that they were chosen for, so they are judged on the next users of the same seed.
  const others = { drop: { ...drop, first_user: drop.users }, scenario };
  const before = await ask("other users, before", { ...others, sectors });
  showGain(run, before, await ask("other users, after", { ...others, sectors: found.sectors }));
}
