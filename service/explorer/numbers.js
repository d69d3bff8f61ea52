// Numbers: read from what was typed, and made ready for a plot or a sentence.

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const LEAST_POWER = 1e-30; // keeps the level of no power finite

/** A comma is a decimal point. Empty text gives `undefined`, and anything else that is no number NaN. */
export function parseNumber(text) {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  if (!plain) return undefined;
  return DECIMAL.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

/** Without the last digits that binary arithmetic leaves, as in 3 × 0.1. */
export const tidy = (value) => Number(value.toPrecision(12));

export const steps = (count, step, first = 0) =>
  Array.from({ length: count }, (_, index) => tidy(first + index * step));
export const decibels = (power) => 10 * Math.log10(Math.max(power, LEAST_POWER));
export const radians = (degrees) => (degrees * Math.PI) / 180;
export const largest = (list) => list.reduce((a, b) => Math.max(a, b), -Infinity);
export const smallest = (list) => list.reduce((a, b) => Math.min(a, b), Infinity);
export const spanOf = (list) => largest(list) - smallest(list);
export const magnitudes = ({ real, imag }) => real.map((value, index) => Math.hypot(value, imag[index]));
export const matrixMagnitudes = ({ real, imag }) =>
  real.map((row, index) => magnitudes({ real: row, imag: imag[index] }));
export const diagonal = ({ real }) => real.map((row, index) => row[index]);

/** Returns a count with its noun, such as "1 port" or "4 ports". */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Returns names in quotation marks, such as “a”, “b”. The marks keep a user's text apart from the page's. */
export const quotedList = (names) => names.map((name) => `“${name}”`).join(", ");
