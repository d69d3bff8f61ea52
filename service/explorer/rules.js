// From the settings that the user chose to those that are computed.
//
// Some settings exclude others. No control ever writes to another, so nothing is lost. In place of that, a view has
// rules. A rule is a function of the settings, which returns nothing or one of the three outcomes below. An outcome
// `says` its reason beside its controls, and also above the plots if it makes a difference and is not `quiet`.

import { get, same, set } from "./paths.js";

/** The values in `uses`, by path, replace the user's, and their controls are locked. `undefined` leaves a setting out. */
export const setAside = (uses, says, more) => ({ uses, says, controls: Object.keys(uses), locks: true, ...more });

/** The same, but the controls show these values and stay free. */
export const standIn = (uses, says, more) => ({ uses, says, controls: Object.keys(uses), locks: false, ...more });

/** A line above the plots, which changes nothing. */
export const remark = (says) => ({ uses: {}, says, controls: [], matters: true });

/** Returns the `effective` settings, the `outcomes` of the rules that apply, and the `remarks` for above the plots. */
export function inEffect(view, settings) {
  const [effective, outcomes] = [structuredClone(settings), []];
  for (const rule of view.rules) {
    const outcome = rule(effective);
    if (!outcome) continue;
    const uses = Object.entries(outcome.uses);
    outcomes.push({ matters: uses.some(([path, value]) => !same(get(effective, path), value)), ...outcome });
    for (const [path, value] of uses) set(effective, path, value);
  }
  const remarks = outcomes.filter(({ says, matters, quiet }) => says && matters && !quiet).map(({ says }) => says);
  return { effective, outcomes, remarks };
}
