// From the settings that the user chose to those that are computed.
//
// Some settings exclude others. No control ever writes to another, since that would lose the user's value. A view has
// rules instead. A rule is a function of the settings, which returns nothing or an outcome. An outcome has:
//   uses       values by path, which take the place of the user's. `undefined` leaves a setting out
//   says       its reason, which stands beside its `controls`
//   locks      whether those controls are locked
//   announce   whether the reason also stands above the plots. By default it does if the user's settings differ

import { get, same, set } from "./paths.js";

/** The user's values are not used, and their controls are locked until the rule ends. */
export const setAside = (uses, says, more) => ({ uses, says, controls: Object.keys(uses), locks: true, ...more });

/** These values stand in for the user's, most often for an empty box. The controls stay free. */
export const standIn = (uses, says) => ({ uses, says, controls: Object.keys(uses), locks: false });

/** These values are built from other settings, and have no control. */
export const derived = (uses) => ({ uses, controls: [] });

/** A line above the plots, which changes nothing. */
export const remark = (says) => ({ uses: {}, says, controls: [], announce: true });

/** Returns the `effective` settings, the `outcomes` of the rules that apply, and the `remarks` for above the plots. */
export function inEffect(view, settings) {
  const [effective, outcomes, remarks] = [structuredClone(settings), [], []];
  Object.assign(effective, view.facts?.(effective));
  for (const rule of view.rules) {
    const outcome = rule(effective);
    if (!outcome) continue;
    const uses = Object.entries(outcome.uses);
    const differs = uses.some(([path, value]) => !same(get(effective, path), value));
    if (outcome.says && (outcome.announce ?? differs)) remarks.push(outcome.says);
    for (const [path, value] of uses) set(effective, path, value);
    outcomes.push(outcome);
  }
  return { effective, outcomes, remarks };
}
