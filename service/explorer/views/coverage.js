// The coverage of listed sectors, before and after a search for each one's mechanical downtilt.

import { downtiltsOf } from "../forms/ground.js";
import { counted, largest, smallest, spanOf } from "../numbers.js";
import { distributions } from "../plots/charts.js";
import { csvFile } from "../plots/csv.js";
import { coverageMap, downtiltChart } from "../plots/maps.js";
import { save } from "../save.js";

const SMOOTH = { small_scale: false, line_of_sight: "never", shadowing: false }; // else each point of a map draws its own
const MAP_POINTS = 15_000; // about 120 by 120: smooth to the eye, and computed in a moment
const LEAST_MARGIN_M = 300; // about a town's cell
const MARGIN_SHARE = 0.15; // of the sites' radius, for a network in the country
const USERS_PER_SECTOR = 200; // with half as many, the downtilts of a town fit their users too closely
const MOST_LINKS = 400_000; // of sectors times users: well within the default limit of work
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

export const COVERAGE_FIGURES = {
  coverage: "Coverage with the table's downtilts",
  "coverage-after": "Coverage with the new downtilts",
  change: "Change from the table's downtilts",
  downtilts: "Each sector's downtilt",
  geometry: "Distribution of the geometry",
};

const roughly = (value) => Number(value.toPrecision(2));
const coordinatesOf = (sectors) => ["x_m", "y_m"].map((name) => sectors.map((sector) => sector[name]));

/** Returns the disc of a drop that covers the sites and a margin around them. */
export function defaultDisc(sectors) {
  const [x, y] = coordinatesOf(sectors).map((list) => Math.round((smallest(list) + largest(list)) / 2));
  const radius = largest(sectors.map((sector) => Math.hypot(sector.x_m - x, sector.y_m - y)));
  const margin = roughly(Math.max(LEAST_MARGIN_M, MARGIN_SHARE * radius));
  return { centre_x_m: x, centre_y_m: y, radius_m: roughly(radius + margin), margin };
}

export const defaultUsers = ({ length }) =>
  Math.ceil(roughly(Math.min(USERS_PER_SECTOR * length, MOST_LINKS / length)));

/** Returns the map's grid. What the user has not given in `own` follows from the sites. */
export function defaultGrid(sectors, own = {}) {
  const margin = own.margin_m ?? defaultDisc(sectors).margin;
  const [width, height] = coordinatesOf(sectors).map((list) => spanOf(list) + 2 * Math.max(Number(margin) || 0, 1));
  return { step_m: own.step_m ?? roughly(Math.sqrt((width * height) / MAP_POINTS)), margin_m: margin };
}

/** A grid nearly always has points next to a mast, where no path-loss model holds. The map's note says so once. */
const isAboutTheGrid = ({ code, message }) => code === "outside_model_range" && message.includes("the distance");

/** The service calls the users of a drop its points. */
const ofUsers = (warning) => ({ ...warning, message: warning.message.replaceAll("points", "users") });

const percent = (ratio) => `${ratio < 1 ? "−" : "+"}${Math.abs(100 * (ratio - 1)).toFixed(1)}%`;

export async function drawCoverage(run, settings, sectors, arrays) {
  const {
    search,
    grid,
    scenario: type = "uma",
    map: quantity = "geometry_db",
    carrier_ghz,
    bs_height_m,
    tx_power_dbm,
    noise_dbm,
  } = settings;
  const common = { arrays, tilt: "mechanical", carrier_ghz, bs_height_m, tx_power_dbm, noise_dbm };
  const { label, range, note } = MAPPED[quantity];
  const { centre_x_m, centre_y_m } = defaultDisc(sectors);
  const drop = search && { users: search.users, radius_m: search.radius_m, centre_x_m, centre_y_m, seed: search.seed };
  const downtilts = search && downtiltsOf(search, "search");
  const random = { type, small_scale: search?.small_scale };
  const requests = [];

  /** Asks for a coverage, and offers its request under a `title`. */
  async function ask(fields, title) {
    const body = { ...fields, ...common };
    if (search) run.progress(requests.length, STEPS_OF_A_SEARCH, "steps");
    requests.push({ title, kind: "coverage", body });
    run.offerRequests(requests);
    const found = await run.ask("coverage", body, { warn: false });
    run.warn(fields.grid ? found.warnings.filter((warning) => !isAboutTheGrid(warning)) : found.warnings.map(ofUsers));
    return found;
  }

  async function drawMap(figure, tilted, title) {
    const found = await ask({ grid, scenario: { type, ...SMOOTH }, sectors: tilted }, title);
    const outside = found.warnings.some(isAboutTheGrid)
      ? " Points next to a mast, or very far from one, lie outside the path-loss model's range."
      : "";
    run.show(
      figure,
      coverageMap(found, [label, found[quantity]], { range }, drop),
      `${note} The ground is flat, with no line of sight and no shadowing.${outside}`,
    );
    return found;
  }

  if (!search) run.omit(...Object.keys(COVERAGE_FIGURES).slice(1));
  const mapBefore = await drawMap("coverage", sectors, "the map with the table's downtilts");
  if (!search)
    return run.summary(
      `${counted(sectors.length, "sector")}; the map has ${mapBefore.grid_columns} by ${mapBefore.grid_rows} points, ${grid.step_m} m apart`,
    );

  const free = sectors.map((sector) => ({ ...sector, mechanical_downtilt_deg: undefined }));
  const { sectors: tilted, optimization } = await ask(
    { optimize: { downtilts_deg: downtilts }, drop, scenario: random, sectors: free },
    "the search",
  );
  const chart = downtiltChart(sectors, tilted);
  run.show("downtilts", chart, `The best downtilt for all sectors would be ${optimization.common_downtilt_deg}°.`);
  run.offerAction("save-downtilts", "Save the downtilts as csv", () => save("downtilts.csv", csvFile(chart.rows())));

  const mapAfter = await drawMap("coverage-after", tilted, "the map with the new downtilts");
  const change = mapAfter[quantity].map((value, index) => value - mapBefore[quantity][index]);
  run.show(
    "change",
    coverageMap(mapAfter, [`change of ${label}`, change], { range: CHANGE_RANGE_DB, change: true }, drop),
    "Blue is higher, and red is lower. The search counts only the users inside the circle.",
  );

  // The downtilts fit the users that they were chosen for, so they are judged on the next users of the same seed.
  const others = { drop: { ...drop, first_user: drop.users }, scenario: random };
  const [before, after] = [
    await ask({ ...others, sectors }, "other users, before"),
    await ask({ ...others, sectors: tilted }, "other users, after"),
  ];
  const samples = [
    { name: "before", values: before.geometry_db },
    { name: "after", values: after.geometry_db },
  ];
  run.show(
    "geometry",
    distributions(MAPPED.geometry_db.label, samples),
    "Users that the search did not see, with random line of sight, shadowing and buildings.",
  );
  const rates = `from ${before.fair_rate_bits.toFixed(3)} to ${after.fair_rate_bits.toFixed(3)} bit/s/Hz (${percent(after.fair_rate_bits / before.fair_rate_bits)})`;
  run.summary(
    `${counted(sectors.length, "sector")}; the new downtilts take the proportional-fair rate ${rates}, for ${drop.users} users that the search did not see`,
  );
}
