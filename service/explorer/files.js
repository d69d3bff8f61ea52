// Pattern files: one becomes the array's pattern, and several become its ports.

import { post } from "./api.js";
import { byId, say } from "./dom.js";

const FINEST_DEG = { pattern: 2, field: 5 }; // finer grids would make every plot slow
const OPTIONS = { boresight: "boresight", frequency: "frequency_mhz", block: "block", "vertical-origin": "vertical_origin" };

let latest = [];

/** Read one file for its `part`, in steps no finer than the page can follow. */
async function read(file, part) {
  const query = new URLSearchParams();
  for (const [id, name] of Object.entries(OPTIONS)) if (byId(id).value) query.set(name, byId(id).value);
  try {
    let found = await post(`patterns/file?${query}`, file);
    if (!found[part]) throw new Error("it has no phase, so it cannot be one port among several; choose it alone");
    const notes = found.warnings.map((each) => each.message);
    if (found.pattern.type === "sphere" && found.pattern.zenith_deg.length > 1 + 180 / FINEST_DEG[part]) {
      found = await post(`patterns/file?${query}&step_deg=${FINEST_DEG[part]}`, file);
      notes.push(`resampled in steps of ${FINEST_DEG[part]}° for this page`);
    }
    const { gain_dbi: gain, azimuth_deg: azimuth, zenith_deg: zenith } = found.peak;
    const title = `${file.name}: ${Number(gain.toFixed(2))} dBi at azimuth ${azimuth}°, zenith ${zenith}°`;
    return { value: found[part], title, notes };
  } catch (problem) {
    throw new Error(`${file.name}: ${problem.message}`);
  }
}

async function choose(files, onArray) {
  if (!files.length) return;
  latest = files;
  say(byId("files-message"), `Reading ${files.map((file) => file.name).join(", ")}…`);
  try {
    const found = await Promise.all(files.map((file) => read(file, files.length > 1 ? "field" : "pattern")));
    if (files !== latest) return;
    const [values, notes] = [found.map((each) => each.value), new Set(found.flatMap((each) => each.notes))];
    const lines = [...found.map((each) => each.title), ...notes];
    if (files.length > 1) {
      onArray(({ orientation }) => ({ type: "custom", orientation, fields: values }));
      lines.push("All ports are at the origin. If each file's phase is referred to its own element, add positions as JSON.");
    } else {
      onArray(({ fields, ...rest }) => ({ ...(fields ? { type: "ula", elements: 8 } : rest), pattern: values[0] }));
    }
    say(byId("files-message"), lines.join("\n"), notes.size ? "warning" : "");
  } catch (problem) {
    if (files === latest) say(byId("files-message"), problem.message, "error");
  }
  byId("files-message").scrollIntoView({ block: "nearest" });
}

/** `onArray(change)` is called with a function from the old array to the new one. */
export function watchFiles(onArray) {
  const byName = (list) => [...list].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  byId("files").addEventListener("change", ({ target }) => {
    choose(byName(target.files), onArray);
    target.value = ""; // so that the same file can be chosen again once it is mended
  });
  for (const id of Object.keys(OPTIONS)) byId(id).addEventListener("change", () => choose([...latest], onArray));
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") choose(byName(event.dataTransfer.files), onArray);
    });
  }
}
