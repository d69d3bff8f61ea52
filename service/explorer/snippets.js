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

/** The shortest limit on a command is that of Windows' cmd, 8,191 characters. A longer request is read from a file. */
const LONGEST_INLINE = 7000;
export const REQUEST_FILE = "request.json";
export const needsFile = (body) => json(body, 2).length > LONGEST_INLINE;

const BEST_DOWNTILT = { python: "print(result.best_downtilt_deg)", matlab: "disp(result.best_downtilt_deg);" };

/** For each route: the Python client's type of its request, and the line that a snippet ends with. */
const ROUTES = {
  correlation: {
    type: "CorrelationRequest",
    python: "R = result.bs.matrix",
    matlab: "R = complex(result.bs.matrix.real, result.bs.matrix.imag);",
  },
  "mutual-information": {
    type: "MutualInformationRequest",
    python: "print([point.mean_bits for point in result.points])",
    matlab: "disp([result.points.mean_bits]);",
  },
  "time-frequency": {
    type: "TimeFrequencyRequest",
    python: "print(result.delay_spread_ns, result.doppler_spread_hz)",
    matlab: "disp(result.doppler_spread_hz);",
  },
  cell: { type: "CellRequest", ...BEST_DOWNTILT },
  network: { type: "NetworkRequest", ...BEST_DOWNTILT },
};

/** Each takes the service's address, the request, and whether a key is needed. The key is read from MIMOCORR_KEY. */
export const SNIPPETS = {
  curl: (address, { route, body }, keyed) =>
    [
      `curl -sS ${shellQuoted(`${address}/v1/${route}`)} \\`,
      ...(keyed ? ['  -H "Authorization: Bearer $MIMOCORR_KEY" \\'] : []),
      `  -H 'Content-Type: application/json' --data-binary ${needsFile(body) ? `@${REQUEST_FILE}` : shellQuoted(json(body, 2))}`,
    ].join("\n"),

  python: (address, { route, body }, keyed) =>
    [
      ...(needsFile(body) ? ["import json", "from pathlib import Path", ""] : []),
      "from mimocorr import Client, blocks",
      "",
      `request: blocks.${ROUTES[route].type} = ${needsFile(body) ? `json.loads(Path("${REQUEST_FILE}").read_text())` : pythonLiteral(body)}`,
      `client = Client(${json(address)})${keyed ? "  # reads the key from MIMOCORR_KEY" : ""}`,
      `result = client.${route.replace("-", "_")}(**request)`,
      ROUTES[route].python,
    ].join("\n"),

  matlab: (address, { route, body }, keyed) =>
    [
      ...(needsFile(body)
        ? [`request = fileread('${REQUEST_FILE}');`]
        : ["request = [ ...", ...json(body, 2).split("\n").map((line) => `    ${matlabQuoted(line)} ...`), "];"]),
      "options = weboptions('MediaType', 'application/json', 'Timeout', 120);",
      ...(keyed ? ["options.HeaderFields = {'Authorization', ['Bearer ' getenv('MIMOCORR_KEY')]};"] : []),
      `result = webwrite(${matlabQuoted(`${address}/v1/${route}`)}, request, options);`,
      ROUTES[route].matlab,
    ].join("\n"),
};
