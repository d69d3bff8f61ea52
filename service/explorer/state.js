// The page's one state, and its copies in the browser's history. Everything on the page is drawn from it.
//
// Each view has a workspace, which holds:
//   settings   what the user chose. Only the user changes it; rules.js finds what is computed from it
//   unchosen   for each list, the settings of the options that were chosen before, so that they can come back
//   kept       a curve to compare with, if there is one

import { checked, linkTo, readAddress } from "./address.js";
import { VIEWS } from "./views/index.js";

const REST_MS = 150; // browsers limit how often the history may change, so a moving slider writes it once it rests

const workspaceOf = (settings) => ({ settings: structuredClone(settings), unchosen: {} });
const workspaces = Object.fromEntries(Object.entries(VIEWS).map(([name, view]) => [name, workspaceOf(view.start)]));
let viewName = "antenna";

let notice = {}; // the `text` and `kind` of a line about the last step
let lastControl; // the control whose edits the present step of the history gathers
let unwritten; // the timer of edits that the history does not hold yet
let listener;

export const shown = () => ({ name: viewName, view: VIEWS[viewName], notice, ...workspaces[viewName] });

/** `method` is "pushState" for a new step, or "replaceState". */
function write(method) {
  clearTimeout(unwritten);
  unwritten = undefined;
  const { hash } = linkTo(viewName, workspaces[viewName].settings);
  try {
    history[method]({ viewName, workspaces }, "", hash);
  } catch {
    notice = {
      text: "The browser cannot hold these settings, so a reload would lose them. Save the request.",
      kind: "warning",
    };
  }
}

function writeSoon() {
  clearTimeout(unwritten);
  const before = location.hash;
  // If the address has changed meanwhile, another link was opened and is about to be read.
  unwritten = setTimeout(() => location.hash === before && write("replaceState"), REST_MS);
}

function finishStep() {
  if (unwritten) write("replaceState");
  [notice, lastControl] = [{}, undefined];
}

/** Opening a view is a step of its own, so Back from a later edit returns to that view as it was. */
function stepTo(view) {
  finishStep();
  viewName = view;
  write("pushState");
}

export function openView(view) {
  if (view === viewName) return;
  stepTo(view);
  listener();
}

/**
 * Applies `edit(workspace)` as a step that Back undoes. If the edit returns text, that is shown as its notice.
 * It is an edit of the shown view, unless `view` names another. Edits in a row of the same `control` are one step.
 */
export function change(edit, { view = viewName, control } = {}) {
  if (view !== viewName) stepTo(view);
  const continues = control !== undefined && control === lastControl;
  if (!continues) finishStep();
  const result = edit(workspaces[viewName]);
  if (typeof result === "string") notice = { text: result };
  if (continues) writeSoon();
  else write("pushState");
  lastControl = control;
  listener();
}

/** Applies `edit(settings)` within the present step. It is for what the service has read from the user's files. */
export function amend(edit) {
  edit(workspaces[viewName].settings);
  write("replaceState");
  listener();
}

/** Returns what the present step of the history holds, unless another release of the page wrote it in another form. */
function remembered() {
  try {
    for (const [name, view] of Object.entries(VIEWS)) checked(history.state.workspaces[name].settings, view);
    return structuredClone(history.state);
  } catch {
    return undefined;
  }
}

function followAddress() {
  try {
    const found = readAddress();
    viewName = found.view;
    for (const [name, settings] of Object.entries(found.settings))
      Object.assign(workspaces[name], workspaceOf(settings));
  } catch (error) {
    notice = { text: `The link cannot be read (${error.message}), so this is not what it shows.`, kind: "error" };
  }
}

/** A reload restores every view. Back and Forward restore only the view of their step, so work in the others stays. */
function followHistory(isReload) {
  [notice, lastControl] = [{}, undefined];
  const step = remembered();
  if (step) {
    viewName = step.viewName;
    Object.assign(workspaces, isReload ? step.workspaces : { [viewName]: step.workspaces[viewName] });
  } else followAddress();
  write("replaceState");
  listener();
}

/** Calls `onChange()` now, and after every change. */
export function watchState(onChange) {
  listener = onChange;
  addEventListener("popstate", () => followHistory(false));
  addEventListener("beforeunload", () => void (unwritten && write("replaceState")));
  followHistory(true);
}
