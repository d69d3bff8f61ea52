// The copy of a view's state in the page's address, which is what people share.

import { isObject } from "./paths.js";
import { BOARD_START } from "./presets.js";
import { VIEWS } from "./views/index.js";

const LONGEST_LINK = 500_000; // well within what browsers keep of an address
const REST_MS = 150; // browsers limit how often the address may change, so a moving slider writes it once it rests

/** Throws if this is not a state of the view. The service checks the values. */
export function checked(state, view) {
  if (!isObject(state)) throw new Error("it is not a JSON object");
  const unknown = view.blocks && Object.keys(state).find((name) => !view.blocks.includes(name));
  if (unknown) throw new Error(`it may hold only ${view.blocks.join(", ")}`);
  for (const name of view.needs) if (!isObject(state[name])) throw new Error(`it needs the object ${name}`);
  return state;
}

/** Links of release 1.1 name no view: they describe one board. Each view takes its part of that. */
function fromBoard(given) {
  if (Object.entries(given).some(([name, block]) => !Object.hasOwn(BOARD_START, name) || !isObject(block))) {
    throw new Error(`it names no view, and may then hold only the objects ${Object.keys(BOARD_START).join(", ")}`);
  }
  const { array, spectrum, ms, drop, network } = { ...BOARD_START, ...given };
  const { view, rings, site_distance_m, users, pilot_gain_db, precoder } = network;
  const parts = {
    antenna: {},
    link: { ms },
    cell: { drop },
    network: { hexagonal: { rings, site_distance_m }, drop: { users }, pilot_gain_db, precoder },
  };
  const whole = ([name, part]) => [name, structuredClone({ ...VIEWS[name].start, array, spectrum, ...part })];
  return { view: view === "on" ? "network" : "antenna", states: Object.fromEntries(Object.entries(parts).map(whole)) };
}

/** The view that the address names, and the states that it holds by view. Throws if it cannot be read. */
export function readAddress() {
  if (location.hash.length <= 1) return { view: "antenna", states: {} };
  const given = JSON.parse(decodeURIComponent(location.hash.slice(1)));
  if (!isObject(given)) throw new Error("it is not a JSON object");
  const { view, ...state } = given;
  if (view === undefined) return fromBoard(given);
  if (!Object.hasOwn(VIEWS, view)) throw new Error(`its view is none of ${Object.keys(VIEWS).join(", ")}`);
  return { view, states: Object.keys(state).length ? { [view]: checked(state, VIEWS[view]) } : {} };
}

let timer;

/** Returns whether the state fits. If not, the address names only the view. */
export function writeAddress(view, state) {
  clearTimeout(timer);
  const encoded = (value) => encodeURIComponent(JSON.stringify(value));
  const [before, link] = [location.hash, encoded({ view, ...state })];
  const fits = link.length <= LONGEST_LINK;
  timer = setTimeout(() => {
    if (location.hash !== before) return; // another link was opened meanwhile, and is about to be read
    history.replaceState(null, "", `#${fits ? link : encoded({ view })}`);
  }, REST_MS);
  return fits;
}
