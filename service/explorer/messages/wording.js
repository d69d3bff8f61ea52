// The service writes its messages for programs, and names the fields of a request. Here they name the page's controls.

import { withCells } from "../forms/controls.js";
import { nameOf } from "../forms/names.js";
import { isWithin } from "../paths.js";

const QUOTED = /("(?:[^"\\]|\\.)*"|“[^”]*”|(?<!\w)'[^']*'(?!\w))/; // a user's own text, which stays as it is
const API_WORD = /\b[a-z][a-z0-9]*(?:[._][a-z0-9]+)+\b/g; // such as gain_dbi or bs.array.pattern
const POLARIZATION_AS_JSON = 'send "polarization": {"slants_deg": [0]}'; // the one cure that looks like quoted text
const LACKS_SUBJECT = /^(is|has|needs|comes|goes|cannot|leaves|holds|gives)\b/;

/**
 * Cures that the page words in its own way. Each is applied in turn, before the fields' names are replaced.
 * If the service rewords a message, its phrase no longer fits, and the page shows the service's own words.
 */
const PHRASES = [
  // a cure that is a control here
  [/send simulate\b/, "set “Rates by” to Simulation"],
  [/send block for another/, "type another in “Set or port”"],
  [/send frequency_mhz for another/, "type another in frequency_mhz"],
  [/use the array's orientation/, "use “Mechanical downtilt”"],
  [/send it, or send pilots,/, "type it, or type a number of “Pilots”,"],
  [
    /send (bs_array, ms_array and link\.cdl|the model as link\.cdl.*)/,
    "use the Link view, with a CDL spectrum whose “Side” is Departure at the BS",
  ],
  [/(has no) polarization,/, "$1 polarisation,"],
  [/send fewer points/, "type fewer users"],
  [/send fewer optimize\.downtilts_deg/, "try fewer downtilts"],
  [/send scenario\.small_scale false/, "set “Angular spread” to None"],
  [/send a ([\w.]*tolerance) of (\S+),/, 'add "$1": $2 under “Edit as JSON”,'],
  [/widen downtilts_deg/, "widen the range of downtilts"],
  [/leave out motion/, "lower the speed"],
  // a cure that the page has no use for
  [
    /split the (downtilts|SNRs) over several requests, or |leave joint out of include; or |send the tilt mechanical, or /,
    "",
  ],
  [/\. At the MS, CDL-D and CDL-E need a bearing_deg of 180/, ""],
  // the API's words
  [/^missing; (send this field|type \w+ needs|send one of|send it whenever).*/, "This is missing; fill it in"],
  [/^the chosen downtilts change/, "against one downtilt for all sectors, the chosen ones change"],
  [/^missing;/, "This is missing;"],
  [/^is not a whole number.*/, "Type a whole number"],
  [/\b(bs|ms)[._](array|spectrum)\b(?!\.\w)/g, (_, end, part) => `the ${end.toUpperCase()}'s ${part}`],
  [/than geometry_db counts; for a loaded network,/, "than in a loaded network; for that,"],
  [/over the limit \w+ of/, "over the service's limit of"],
  [/\bsymbols\b/g, "instants"],
  [/\bleave it out\b/, "clear it"],
  [/\bsend(?= at (least|most)| a value| -?\d)/g, "type"],
  [/\bsend\b/g, "use"],
];

/** Returns a control's label in quotation marks, without its unit. */
export const titleOf = ({ label }) => `“${label.replace(/ \([^)]*\)$/, "")}”`;

/** The settings hold the array and the spectrum of the BS at their top, and those of the MS in `ms`. */
const inSettings = (field) => field.replace(/^bs[._](?=array|spectrum)/, "").replace(/^ms_array/, "ms.array");

/** Returns how many steps two paths share at their start. */
function sharedSteps(one, other) {
  const [steps, others] = [one.split("."), other.split(".")];
  const first = steps.findIndex((step, index) => step !== others[index]);
  return first < 0 ? steps.length : first;
}

/** Returns the control of a field that a message names. Of several, it is the nearest to the control with the id `near`. */
function controlNamed(word, controls, near = "") {
  const found = withCells(controls).filter(({ id }) => `.${id}`.endsWith(`.${inSettings(word)}`));
  const nearer = (a, b) => sharedSteps(b.id, near) - sharedSteps(a.id, near) || a.id.length - b.id.length;
  return found.sort(nearer)[0];
}

function reworded(text, controls, near) {
  const choiceOf = (whole, word, value) => {
    const control = controlNamed(word, controls, near);
    const option = control?.options?.find(([each]) => each === value);
    return option ? `set ${titleOf(control)} to “${option[1]}”` : whole;
  };
  const phrased = PHRASES.reduce(
    (result, [from, to]) => result.replace(from, to),
    text.replace(/(?:send )?\b(\w+)=(\w+)/g, choiceOf),
  );
  return phrased.replace(API_WORD, (word) => {
    const control = controlNamed(word, controls, near);
    return control ? titleOf(control) : nameOf(word);
  });
}

const asSentence = (text) =>
  text
    .replace(LACKS_SUBJECT, "This $1")
    .replace(/^\p{Ll}(?=\p{Ll}*[ ,:])/u, (first) => first.toUpperCase())
    .replace(/(?<![.?])$/, ".");

/** Returns the `message` of an error or a warning as a sentence that names the `controls`. `near` is as in `controlNamed`. */
export function inPageWords({ message }, controls, near) {
  const parts = message
    .replace(POLARIZATION_AS_JSON, "choose a “Polarisation”")
    .split(QUOTED)
    .map((part, index) => (index % 2 ? part : reworded(part, controls, near)));
  return asSentence(parts.join(""));
}

const controlIdOf = (field, view, settings) => view.controlOf?.(inSettings(field), settings) ?? inSettings(field);

/** Returns a warning's `text`, and the `control` that it begins by naming, if any. */
export function placedWarning({ where = "", message }, view, settings, controls) {
  const idOf = (word) => controlIdOf(word, view, settings);
  const controlAt = (word) => withCells(controls).find(({ id }) => id === idOf(word));
  const titled = message.replace(API_WORD, (word) =>
    idOf(word) !== inSettings(word) && controlAt(word) ? titleOf(controlAt(word)) : word,
  );
  return { control: controlAt(message.split(" ")[0]), text: inPageWords({ message: where + titled }, controls) };
}

/**
 * Returns the `control` at which an error belongs, if it has one, and its `text` there.
 * A field with no control of its own is set as JSON, so its error keeps the API's words.
 */
export function placedError(error, view, settings, controls) {
  const path = controlIdOf(error.field, view, settings);
  const holders = withCells(controls).filter(({ id }) => isWithin(path, id));
  const control = holders.sort((a, b) => b.id.length - a.id.length)[0];
  const isJsonOnly =
    Object.hasOwn(settings, path.split(".")[0]) && !withCells(controls).some(({ id }) => isWithin(id, path));
  if (!isJsonOnly) return { control, text: inPageWords(error, controls, path) };
  return { control, text: `Under “Edit as JSON”, ${path}: ${error.message}` };
}
