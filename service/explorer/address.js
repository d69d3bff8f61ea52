// The copy of a view's settings in the page's address, which is what people share.

import { controlsOf } from "./forms/controls.js";
import { isObject } from "./paths.js";
import { BOARD_START } from "./presets.js";
import { VIEWS } from "./views/index.js";

const LONGEST_LINK = 500_000; // well within what browsers keep of an address

/** Returns the settings, or throws if they are not those of this view. The service checks the values. */
export function checked(given, view) {
  if (!isObject(given)) throw new Error("it is not a JSON object");
  const settings = view.upgraded?.(given) ?? given;
  const unknown = view.blocks && Object.keys(settings).find((name) => !view.blocks.includes(name));
  if (unknown) throw new Error(`it may hold only ${view.blocks.join(", ")}`);
  for (const name of view.needs) if (!isObject(settings[name])) throw new Error(`it needs the object ${name}`);
  try {
    controlsOf(view, { settings, unchosen: {} });
  } catch {
    throw new Error("a part of it has a form that this view does not know");
  }
  return settings;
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
  return {
    view: view === "on" ? "network" : "antenna",
    settings: Object.fromEntries(Object.entries(parts).map(whole)),
  };
}

/** Returns the view that the address names, and the settings that it holds by view. Throws if it cannot be read. */
export function readAddress() {
  if (location.hash.length <= 1) return { view: "antenna", settings: {} };
  const given = JSON.parse(decodeURIComponent(location.hash.slice(1)));
  if (!isObject(given)) throw new Error("it is not a JSON object");
  const { view, ...settings } = given;
  if (view === undefined) return fromBoard(given);
  if (!Object.hasOwn(VIEWS, view)) throw new Error(`its view is none of ${Object.keys(VIEWS).join(", ")}`);
  return { view, settings: Object.keys(settings).length ? { [view]: checked(settings, VIEWS[view]) } : {} };
}

/** Returns the `hash` of a link, and whether the settings fit. If they do not, the link names only the view. */
export function linkTo(view, settings) {
  const hashOf = (value) => `#${encodeURIComponent(JSON.stringify(value))}`;
  const hash = hashOf({ view, ...(VIEWS[view].shared?.(settings) ?? settings) });
  const fits = hash.length <= LONGEST_LINK;
  return { hash: fits ? hash : hashOf({ view }), fits };
}
