// Rows of numbers and text as a csv file.

const STARTS_A_FORMULA = /^\s*[=+\-@]|^[\t\r\n]/;
const BYTE_ORDER_MARK = "\ufeff"; // without it, Excel does not read the file as UTF-8

/** A leading apostrophe makes a spreadsheet take a cell as text. Numbers stay bare, so negative ones stay numbers. */
function cell(value) {
  if (typeof value !== "string") return value ?? "";
  return `"${STARTS_A_FORMULA.test(value) ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

export const csvFile = (rows) =>
  new Blob([BYTE_ORDER_MARK, ...rows.map((row) => `${row.map(cell).join(",")}\r\n`)], { type: "text/csv" });
