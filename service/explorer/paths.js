// Reading and writing a state by dotted paths, such as "array.pattern.gain_dbi".

export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export const get = (state, path) => path.split(".").reduce((node, step) => node?.[step], state);

/** Set a value, or with `undefined` remove it. */
export function set(state, path, value) {
  const steps = path.split(".");
  const last = steps.pop();
  const holdsMore = (node) => isObject(node) || Array.isArray(node);
  const parent = steps.reduce((node, step) => (holdsMore(node[step]) ? node[step] : (node[step] = {})), state);
  if (value === undefined) delete parent[last];
  else parent[last] = structuredClone(value);
}
