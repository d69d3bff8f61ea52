// Pattern files, chosen or dropped, and read by the service.

import { post } from "./api.js";
import { byId, say } from "./dom.js";
import { parseNumber } from "./numbers.js";

const FINEST_DEG = { pattern: 2, field: 5 }; // finer grids would make every plot slow
const OPTIONS = { boresight: "boresight", frequency: "frequency_mhz", block: "block", "vertical-origin": "vertical_origin" };

let latest = [];

/** Text that is no number is sent as it is, and the service says what it wants. */
function optionsQuery() {
  const given = Object.entries(OPTIONS).map(([id, name]) => [name, byId(id).value.trim()]);
  return new URLSearchParams(given.filter(([, text]) => text).map(([name, text]) => [name, parseNumber(text) || text]));
}

/** Read one file for its `part`, in steps no finer than the page can follow. */
async function read(file, part) {
  const route = `patterns/file?${optionsQuery()}`;
  try {
    let found = await post(route, file);
    if (!found[part]) throw new Error("it has no phase, so it cannot be one port among several; choose it alone");
    const notes = found.warnings.map((each) => each.message);
    if (found.pattern.type === "sphere" && found.pattern.zenith_deg.length > 1 + 180 / FINEST_DEG[part]) {
      found = await post(`${route}&step_deg=${FINEST_DEG[part]}`, file);
      notes.push(`resampled in steps of ${FINEST_DEG[part]}° for this page`);
    }
    return { ...found, name: file.name, notes };
  } catch (problem) {
    throw new Error(`${file.name}: ${problem.message}`);
  }
}

const described = ({ name, peak }) =>
  `${name}: ${Number(peak.gain_dbi.toFixed(2))} dBi at azimuth ${peak.azimuth_deg}°, zenith ${peak.zenith_deg}°`;

async function readAll(files, onRead) {
  latest = files;
  say(byId("files-message"), `Reading ${files.map((file) => file.name).join(", ")}…`);
  try {
    const found = await Promise.all(files.map((file) => read(file, files.length > 1 ? "field" : "pattern")));
    if (files !== latest) return;
    const notes = new Set(found.flatMap((each) => each.notes));
    say(byId("files-message"), [...found.map(described), ...notes].join("\n"), notes.size ? "warning" : "");
    onRead(found);
  } catch (problem) {
    const leftOver = byId("plots").hidden ? "" : "\nThe plots still show what was read before.";
    if (files === latest) say(byId("files-message"), problem.message + leftOver, "error");
  }
}

/** `onChosen()` comes first. `onRead(answers, again)` says whether the same files were read with other options. */
export function watchFiles(onChosen, onRead) {
  function choose(list) {
    if (!list.length) return;
    onChosen();
    const byName = [...list].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    readAll(byName, (found) => onRead(found, false));
  }
  byId("files").addEventListener("change", ({ target }) => {
    choose(target.files);
    target.value = ""; // so that the same file can be chosen again once it is mended
  });
  for (const id of Object.keys(OPTIONS)) {
    byId(id).addEventListener("change", () => latest.length && readAll([...latest], (found) => onRead(found, true)));
  }
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") choose(event.dataTransfer.files);
    });
  }
}
