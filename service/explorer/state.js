// The page's state, its dotted paths, and its copy in the URL.

import { PRESETS } from "./presets.js";

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export const get = (state, path) => path.split(".").reduce((node, step) => node?.[step], state);

/** Set a value, or with `undefined` remove it. */
export function set(state, path, value) {
  const steps = path.split(".");
  const last = steps.pop();
  const parent = steps.reduce((node, step) => (isObject(node[step]) ? node[step] : (node[step] = {})), state);
  if (value === undefined) delete parent[last];
  else parent[last] = structuredClone(value);
}

export const firstPreset = () => structuredClone(Object.values(PRESETS)[0]);

/** `base` with the blocks that this JSON text holds. Throws if it is not a state; the service checks the rest. */
export function parse(text, base) {
  const given = JSON.parse(text);
  if (!isObject(given)) throw new Error("it is not a JSON object");
  for (const [name, block] of Object.entries(given)) {
    if (!Object.hasOwn(base, name) || !isObject(block)) {
      throw new Error(`it may hold only the objects ${Object.keys(base).join(", ")}`);
    }
  }
  return { ...base, ...given };
}

export const fromUrl = () =>
  location.hash.length > 1 ? parse(decodeURIComponent(location.hash.slice(1)), firstPreset()) : firstPreset();

let urlTimer;

const LONGEST_LINK = 500_000;

/** Browsers limit how often the address may change, so a moving slider writes it once it rests. Returns whether it fits. */
export function toUrl(state) {
  clearTimeout(urlTimer);
  const [before, link] = [location.hash, encodeURIComponent(JSON.stringify(state))];
  urlTimer = setTimeout(() => {
    if (location.hash !== before) return; // another link was opened meanwhile, and is about to be read
    history.replaceState(null, "", link.length > LONGEST_LINK ? location.pathname : `#${link}`);
  }, 150);
  return link.length <= LONGEST_LINK;
}

export const linkEnd = ({ array, spectrum }) => ({ array, spectrum });
