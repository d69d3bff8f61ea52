// The API key, which the page asks for when the service wants one, and keeps for this tab.

import { byId, say } from "./dom.js";

const KEY = "mimocorr-key";
const UNUSUAL = /[^\x20-\x7e]/u;

export const hasKey = () => sessionStorage.getItem(KEY) !== null;

/** Returns the request's headers. A header holds bytes, so the key goes as UTF-8; `fetch` would throw at any other text. */
export function authorization() {
  if (!hasKey()) return {};
  const bytes = new TextEncoder().encode(sessionStorage.getItem(KEY).replaceAll("\0", ""));
  return { Authorization: `Bearer ${String.fromCharCode(...bytes)}` };
}

export function askForKey() {
  const unusual = sessionStorage.getItem(KEY)?.match(UNUSUAL)?.[0];
  const hint = unusual
    ? ` It holds the character ${unusual} which may have come with copying. Type it without that.`
    : "";
  say(byId("key-message"), hasKey() ? `That key was refused.${hint}` : "", "error");
  byId("key-form").hidden = false;
  if (!byId("controls").contains(document.activeElement)) byId("key").focus();
}

/** Calls `onKey()` when the user has given a key. */
export function watchKey(onKey) {
  byId("key-form").addEventListener("submit", (event) => {
    event.preventDefault();
    sessionStorage.setItem(KEY, byId("key").value.trim());
    byId("key-form").hidden = true;
    onKey();
  });
}
