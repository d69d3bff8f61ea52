// The controls of users on the ground: a range of downtilts, the path loss and the link budget; and their rules.

import { refusal } from "../api.js";
import { steps, tidy } from "../numbers.js";
import { LOG_DISTANCE } from "../presets.js";
import { setAside, standIn } from "../rules.js";
import { number, values, when } from "./fields.js";

const MOST_DOWNTILTS = 100; // keeps a slip in the step from sending thousands of requests
const STEEPEST_DEG = 90;

export const DOWNTILT_RANGE_FIELDS = [
  number("from_deg", "First downtilt (°)", "0"),
  number("to_deg", "Last downtilt (°)", "0"),
  number("step_deg", "Step (°)", "1"),
];

/** Returns the downtilts of a range, in degrees. `path` is where the settings hold it. */
export function downtiltsOf({ from_deg: first = 0, to_deg: last = 0, step_deg: step = 1 }, path) {
  for (const [name, angle] of [
    ["from_deg", first],
    ["to_deg", last],
  ]) {
    if (!(Math.abs(angle) <= STEEPEST_DEG))
      throw refusal(`${path}.${name}`, "Type a downtilt from −90° to 90°, where 0° is the horizon.");
  }
  if (!(step > 0)) throw refusal(`${path}.step_deg`, "Type a step above 0.");
  if (last < first) throw refusal(`${path}.to_deg`, "Type a downtilt that is not below the first.");
  const count = Math.floor(tidy((last - first) / step)) + 1;
  if (count > MOST_DOWNTILTS)
    throw refusal(`${path}.step_deg`, `This makes ${count} downtilts; the page takes at most ${MOST_DOWNTILTS}.`);
  return steps(count, step, first);
}

const isLogDistance = (settings) => settings.path_loss === "log_distance";

export const PATH_LOSS_FIELDS = [
  values("path_loss", "Path loss", ["itu_uma", "tr38901_uma", "tr38901_umi", "tr38901_rma", "log_distance"]),
  when(isLogDistance, number("log_distance.loss_at_1m_db", "Loss at 1 m (dB)")),
  when(isLogDistance, number("log_distance.exponent", "Path-loss exponent")),
  number("shadow_fading_db", "Fixed loss for shadowing (dB)", "auto"),
];

function logDistanceHasItsNumbers(settings) {
  if (!isLogDistance(settings)) return setAside({ log_distance: undefined });
  const numbers = Object.entries({ ...LOG_DISTANCE, ...settings.log_distance });
  return standIn(Object.fromEntries(numbers.map(([name, value]) => [`log_distance.${name}`, value])));
}

export const BUDGET_FIELDS = [
  number("carrier_ghz", "Carrier (GHz)", "2"),
  number("bs_height_m", "Mast's height (m)", "auto"),
  number("tx_power_dbm", "Sector's power (dBm)", "46"),
  number("noise_dbm", "Noise (dBm)", "-99.47"),
];

/** The fields of a drop are hidden while the settings list the users themselves. */
export const unlessListed = (field) => when((settings) => !settings.users, field);
const listedUsersReplaceDrop = ({ users }) =>
  users &&
  setAside({ drop: undefined }, "The users are listed under “Edit as JSON”, so none are dropped.", { announce: true });

export const GROUND_RULES = [listedUsersReplaceDrop, logDistanceHasItsNumbers];
