// The warnings of several answers, gathered so that each kind is said once and no kind is lost.

import { counted } from "../numbers.js";

const MORE = / \(and (\d+) more like this\)$/;
const SECTOR_NAME = / \("(?:[^"\\]|\\.)*"\)/g;
const INDEX_AND_NAME = /\d+ \(("(?:[^"\\]|\\.)*")\)/g;
const NUMBERS = /[-+]?\d[-+\d.e]*(?:, \d+)*(?: and \d+ more)?/g;
const PLURALS = /s\b|\b(?:has|have)\b/g;
const INDICES = /\b(user|sector)s? (\d+(?:, \d+)*)(?: and (\d+) more)?(?!\d| \(")/g;

/** Two warnings are of one kind if they differ only in their numbers. */
const kindOf = ({ code, message }) =>
  `${code} ${[MORE, SECTOR_NAME, NUMBERS, PLURALS].reduce((text, part) => text.replace(part, ""), message)}`;

function byKind(warnings) {
  const kinds = new Map();
  for (const warning of warnings) {
    const kind = kindOf(warning);
    kinds.set(kind, [...(kinds.get(kind) ?? []), warning]);
  }
  return kinds;
}

/** The page numbers neither users nor sectors. So "users 0, 4, 7" becomes "3 users", and a sector goes by its name. */
const withoutIndices = (message) =>
  message
    .replace(/, first user \d+/, "")
    .replace(INDICES, (_, noun, listed, more = 0) => counted(listed.split(",").length + Number(more), noun))
    .replace(INDEX_AND_NAME, "$1");

/** Returns one message that stands for itself and for `more` of its kind. */
function standingFor(message, more) {
  if (!more) return message;
  const differsOnlyInItsSector = /\bfrom sector \d+,/.test(message) && !message.includes(" of the users");
  if (differsOnlyInItsSector) return message.replace(/\bfrom sector \d+/, `from ${more + 1} sectors`);
  return `${message} (and ${more} more like this)`;
}

/** Returns the first warning of each kind, which says how many more there are. */
export function oneOfEachKind(warnings) {
  return [...byKind(warnings).values()].map((all) => {
    const messages = [...new Set(all.map(({ message }) => message))];
    const more = messages.reduce((sum, message) => sum + Number(message.match(MORE)?.[1] ?? 0), messages.length - 1);
    return { ...all[0], message: withoutIndices(standingFor(messages[0].replace(MORE, ""), more)) };
  });
}

/**
 * Returns the warnings of a sweep, whose `points` have a `downtilt_deg` and `warnings`. Each kind says at which downtilts
 * it holds, unless it holds at all. Its numbers are those of the `best` point, if that has it.
 */
export function acrossDowntilts(points, best = points[0]) {
  const kinds = points.map(({ warnings }) => byKind(warnings));
  return [...new Set(kinds.flatMap((each) => [...each.keys()]))].flatMap((kind) => {
    const having = points.filter((_, index) => kinds[index].has(kind));
    const angles = having.map((point) => `${point.downtilt_deg}°`).join(", ");
    const where =
      having.length === points.length ? "" : `at ${having.length > 1 ? "downtilts" : "a downtilt"} of ${angles}, `;
    const example = having.includes(best) ? best : having[0];
    return kinds[points.indexOf(example)].get(kind).map((warning) => ({ ...warning, where }));
  });
}

/** Returns those of the `warnings` whose kind is not among the `others`. */
export function beyond(others, warnings) {
  const known = byKind(others);
  return warnings.filter((warning) => !known.has(kindOf(warning)));
}
