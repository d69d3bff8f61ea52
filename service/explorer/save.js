// Hands a file to the browser to save.

import { html } from "./dom.js";

const KEPT_MS = 60_000; // the browser says nothing when it has read the file, so it is given ample time

export function save(name, blob) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}
