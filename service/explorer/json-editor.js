// "Edit as JSON": the settings of the shown view as text.

import { checked } from "./address.js";
import { byId, say } from "./dom.js";
import { same } from "./paths.js";
import { json } from "./snippets.js";
import { change, shown } from "./state.js";

const drafts = new Map(); // by view: the `text` that is not valid yet, and `why`. No other edit overwrites it

function holds(text, settings) {
  try {
    return same(JSON.parse(text), settings);
  } catch {
    return false;
  }
}

export function showJson() {
  const draft = drafts.get(shown().name);
  say(byId("json-message"), draft ? `Not applied: ${draft.why}` : "", "error");
  byId("json-discard").hidden = !draft;
  if (!byId("json-editor").open) return;
  // While the text says what the settings hold, it stays as it was typed.
  if (draft) byId("json").value = draft.text;
  else if (!holds(byId("json").value, shown().settings)) byId("json").value = json(shown().settings, 2);
}

function apply(text) {
  const { name, view } = shown();
  let settings;
  try {
    settings = checked(JSON.parse(text), view);
  } catch (error) {
    drafts.set(name, { text, why: error.message });
    return showJson();
  }
  drafts.delete(name);
  change((workspace) => (workspace.settings = settings), { control: "json" });
}

byId("json-editor").addEventListener("toggle", showJson);
byId("json").addEventListener("input", ({ target }) => apply(target.value));
byId("json-discard").addEventListener("click", () => {
  drafts.delete(shown().name);
  showJson();
});
