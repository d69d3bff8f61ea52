// The current request as text in three languages. Each quotes the body by its own rules, so none of it can run.

/** JSON in ASCII, with each list of numbers on one line. */
export function json(value, indent) {
  return JSON.stringify(value, null, indent)
    .replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s+/g, ""))
    .replace(/[\u007f-\uffff]/g, (character) => "\\u" + character.charCodeAt(0).toString(16).padStart(4, "0"));
}

const shellQuoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const matlabQuoted = (text) => `'${text.replaceAll("'", "''")}'`;
const PYTHON_WORDS = { true: "True", false: "False", null: "None" };
const pythonLiteral = (value) => json(value, 4).replace(/"(?:[^"\\]|\\.)*"|true|false|null/g, (token) => PYTHON_WORDS[token] ?? token);

/** Each takes the URL, the body, and whether a key is needed. The key itself is read from MIMOCORR_KEY. */
export const SNIPPETS = {
  curl: (url, body, keyed) =>
    [
      `curl ${shellQuoted(url)} \\`,
      ...(keyed ? ['  -H "Authorization: Bearer $MIMOCORR_KEY" \\'] : []),
      `  -H 'Content-Type: application/json' --data-binary ${shellQuoted(json(body, 2))}`,
    ].join("\n"),

  python: (url, body, keyed) =>
    [
      ...(keyed ? ["import os"] : []),
      "import httpx",
      "import numpy as np",
      "",
      `request = ${pythonLiteral(body)}`,
      ...(keyed ? ['key = {"Authorization": "Bearer " + os.environ["MIMOCORR_KEY"]}'] : []),
      `reply = httpx.post(${json(url)}, json=request${keyed ? ", headers=key" : ""}, timeout=120)`,
      'matrix = reply.raise_for_status().json()["bs"]["matrix"]',
      'R = np.array(matrix["real"]) + 1j * np.array(matrix["imag"])',
    ].join("\n"),

  matlab: (url, body, keyed) =>
    [
      "request = [ ...",
      ...json(body, 2).split("\n").map((line) => `    ${matlabQuoted(line)} ...`),
      "];",
      "options = weboptions('MediaType', 'application/json', 'Timeout', 120);",
      ...(keyed ? ["options.HeaderFields = {'Authorization', ['Bearer ' getenv('MIMOCORR_KEY')]};"] : []),
      `reply = webwrite(${matlabQuoted(url)}, request, options);`,
      "R = complex(reply.bs.matrix.real, reply.bs.matrix.imag);",
    ].join("\n"),
};
