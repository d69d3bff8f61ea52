// Reading and writing settings by dotted paths, such as "array.pattern.gain_dbi".

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

export const join = (...paths) => paths.filter(Boolean).join(".");
export const isWithin = (path, outer) => `${path}.`.startsWith(`${outer}.`);

/** The empty path is the whole of the settings. */
export const get = (settings, path) => (path ? path.split(".") : []).reduce((node, step) => node?.[step], settings);

/** Sets a copy of the value, or with `undefined` removes it. */
export function set(settings, path, value) {
  if (value === undefined && get(settings, path) === undefined) return;
  const steps = path.split(".");
  const last = steps.pop();
  const holdsMore = (node) => isObject(node) || Array.isArray(node);
  const parent = steps.reduce((node, step) => (holdsMore(node[step]) ? node[step] : (node[step] = {})), settings);
  if (value === undefined) delete parent[last];
  else parent[last] = structuredClone(value);
}
