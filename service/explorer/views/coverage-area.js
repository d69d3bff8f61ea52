// The grid of a map, and the users and the downtilts of a search, as they follow from a network's sectors.

import { largest, smallest, spanOf } from "../numbers.js";

const MAP_POINTS = 15_000; // about 120 by 120: smooth to the eye, and computed in a moment
const LEAST_MARGIN_M = 300; // about a town's cell
const MARGIN_SHARE = 0.15; // of the sites' radius, for a network in the country
const USERS_PER_SECTOR = 200; // with half as many, the downtilts of a town fit their users too closely
// Links are sectors times users. These many stay within the default limit of work, with clusters of rays and without.
const MOST_LINKS_WITH_CLUSTERS = 200_000;
const MOST_LINKS = 2_000_000;
const USUAL_DOWNTILTS_DEG = [0, 12]; // what a bracket allows
const STEP_DEG = 2; // a quarter of a sector's vertical beam

const roughly = (value) => Number(value.toPrecision(2));
const coordinatesOf = (sectors) => ["x_m", "y_m"].map((name) => sectors.map((sector) => sector[name]));

/** Returns the middle of the sites, as the fields of a drop. */
export function centreOf(sectors) {
  const [x, y] = coordinatesOf(sectors).map((list) => Math.round((smallest(list) + largest(list)) / 2));
  return { centre_x_m: x, centre_y_m: y };
}

function radiusOf(sectors) {
  const { centre_x_m: x, centre_y_m: y } = centreOf(sectors);
  return largest(sectors.map((sector) => Math.hypot(sector.x_m - x, sector.y_m - y)));
}

const marginOf = (sectors) => roughly(Math.max(LEAST_MARGIN_M, MARGIN_SHARE * radiusOf(sectors)));

/** The step follows the user's margin, if that is a length. */
export function defaultGrid(sectors, ownMargin) {
  const margin = ownMargin > 0 ? ownMargin : marginOf(sectors);
  const [width, height] = coordinatesOf(sectors).map((list) => spanOf(list) + 2 * margin);
  return { step_m: roughly(Math.sqrt((width * height) / MAP_POINTS)), margin_m: margin };
}

/** Returns whether a search with this many users can afford the clusters of a scenario. */
export const affordsClusters = (sectors, users) => !(sectors.length * users > MOST_LINKS_WITH_CLUSTERS);

/** The range takes in the sectors' present downtilts, so that the search can at least come near them. */
export function defaultSearch(sectors) {
  const downtilts = [...USUAL_DOWNTILTS_DEG, ...sectors.map((sector) => sector.mechanical_downtilt_deg)];
  return {
    from_deg: STEP_DEG * Math.floor(smallest(downtilts) / STEP_DEG),
    to_deg: STEP_DEG * Math.ceil(largest(downtilts) / STEP_DEG),
    step_deg: STEP_DEG,
    users: Math.ceil(roughly(Math.min(USERS_PER_SECTOR * sectors.length, MOST_LINKS / sectors.length))),
    radius_m: roughly(radiusOf(sectors) + marginOf(sectors)),
  };
}
