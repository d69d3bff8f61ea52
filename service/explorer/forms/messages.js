// Messages beside the controls that they concern.

import { byId, html, say } from "../dom.js";
import { parseNumber } from "../numbers.js";

/** Where a request's path differs from the path of its control. */
const RENAMED = [
  [/^bs[._]/, ""],
  [/^ms_array/, "ms.array"],
  [/^link\.cdl\.delay_spread_ns/, "delay_profile.delay_spread_ns"],
  [/^link\.cdl(\.departure)?/, "spectrum.cdl"],
  [/^(subcarrier|symbol)/, "grid.$1"],
  [/^motion\.max_doppler_hz/, "motion.speed_kmh"],
  [/^downtilts_deg.*/, "sweep.to_deg"],
  [/^array\.weights.*/, "beams"],
];

export const messageFor = (path) => html("p", { class: "message", id: `${path}-message`, "data-path": path, role: "status" });

export function clearMessages() {
  for (const node of document.querySelectorAll("[data-path]")) say(node, "");
  for (const node of document.querySelectorAll("[aria-invalid]")) node.removeAttribute("aria-invalid");
}

/** Show a message at the control nearest to a path. Returns whether there was one. */
export function showBeside(field, message, kind) {
  const full = RENAMED.reduce((path, [from, to]) => path.replace(from, to), field);
  for (const steps = full.split("."); steps.length; steps.pop()) {
    const path = steps.join(".");
    const node = byId(`${path}-message`);
    if (!node?.dataset.path) continue;
    if (!node.classList.contains("error")) say(node, path === full || kind === "warning" ? message : `${full}: ${message}`, kind);
    if (kind === "error") byId(path).setAttribute("aria-invalid", "true");
    return true;
  }
  return false;
}

/** The boxes whose text is no number, as a list of {field, message}. */
export const unreadableNumbers = () =>
  [...document.querySelectorAll("#controls .number")]
    .filter((box) => Number.isNaN(parseNumber(box.value)))
    .map((box) => ({ field: box.id, message: "Type a number." }));
