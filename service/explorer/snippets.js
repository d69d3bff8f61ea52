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
const pythonLiteral = (value) =>
  json(value, 4).replace(/"(?:[^"\\]|\\.)*"|true|false|null/g, (token) => PYTHON_WORDS[token] ?? token);

/** The shortest limit on a command is that of Windows' cmd, 8,191 characters. A longer request is read from a file. */
const LONGEST_INLINE = 7000;
export const REQUEST_FILE = "request.json";
export const needsFile = (body) => json(body, 2).length > LONGEST_INLINE;

const BEST_DOWNTILT = { python: "print(result.best_downtilt_deg)", matlab: "disp(result.best_downtilt_deg);" };
const CORRELATION = { route: "correlation", type: "CorrelationRequest", forms: ["mat", "npz"] };

/**
 * The kinds of request. Each has its `route`, the Python client's `type` for it, the `forms` in which its answer can be
 * downloaded, and the line that a snippet ends with. An answer that is too large for JSON is asked for `asFile`.
 */
export const REQUESTS = {
  correlation: {
    ...CORRELATION,
    python: "R = result.bs.matrix",
    matlab: "R = complex(result.bs.matrix.real, result.bs.matrix.imag);",
  },
  factor: {
    ...CORRELATION,
    python: "F = result.bs.factor",
    matlab: "F = complex(result.bs.factor.real, result.bs.factor.imag);",
  },
  "mutual-information": {
    route: "mutual-information",
    type: "MutualInformationRequest",
    python: "print([point.mean_bits for point in result.points])",
    matlab: "disp([result.points.mean_bits]);",
  },
  "time-frequency": {
    route: "time-frequency",
    type: "TimeFrequencyRequest",
    forms: ["mat", "npz"],
    python: "print(result.delay_spread_ns, result.doppler_spread_hz)",
    matlab: "disp(result.doppler_spread_hz);",
  },
  channels: {
    route: "channels",
    type: "ChannelsRequest",
    forms: ["mat", "npy"],
    asFile: true,
    python: "H = result  # realizations x instants x subcarriers x MS x BS",
    matlab: [
      "file = fopen('channels.mat', 'w'); fwrite(file, result); fclose(file);",
      "load('channels.mat', 'H');  % MS x BS x subcarriers x instants x realizations",
    ].join("\n"),
  },
  cell: { route: "cell", type: "CellRequest", ...BEST_DOWNTILT },
  network: { route: "network", type: "NetworkRequest", ...BEST_DOWNTILT },
  coverage: {
    route: "coverage",
    type: "CoverageRequest",
    forms: ["mat", "npz"],
    python: "print(result.fair_rate_bits)",
    matlab: "disp(result.fair_rate_bits);",
  },
};

/** Each takes the service's address, one of `REQUESTS`, its body, and whether to read a key from MIMOCORR_KEY. */
export const SNIPPETS = {
  curl: (address, { route, asFile }, body, keyed) =>
    [
      `curl -sS ${shellQuoted(`${address}/v1/${route}${asFile ? "/npy" : ""}`)}${asFile ? ` --fail -o ${route}.npy` : ""} \\`,
      ...(keyed ? ['  -H "Authorization: Bearer $MIMOCORR_KEY" \\'] : []),
      `  -H 'Content-Type: application/json' --data-binary ${needsFile(body) ? `@${REQUEST_FILE}` : shellQuoted(json(body, 2))}`,
    ].join("\n"),

  python: (address, { route, type, asFile, python }, body, keyed) =>
    [
      ...(needsFile(body) ? ["import json", "from pathlib import Path", ""] : []),
      "from mimocorr import Client, blocks",
      "",
      `request: blocks.${type} = ${needsFile(body) ? `json.loads(Path("${REQUEST_FILE}").read_text())` : pythonLiteral(body)}`,
      `client = Client(${json(address)})${keyed ? "  # reads the key from MIMOCORR_KEY" : ""}`,
      `result = client.${route.replace("-", "_")}${asFile ? "_npy" : ""}(**request)`,
      python,
    ].join("\n"),

  matlab: (address, { route, asFile, matlab }, body, keyed) =>
    [
      ...(needsFile(body)
        ? [`request = fileread('${REQUEST_FILE}');`]
        : [
            "request = [ ...",
            ...json(body, 2)
              .split("\n")
              .map((line) => `    ${matlabQuoted(line)} ...`),
            "];",
          ]),
      `options = weboptions('MediaType', 'application/json', 'Timeout', 120${asFile ? ", 'ContentType', 'binary'" : ""});`,
      ...(keyed ? ["options.HeaderFields = {'Authorization', ['Bearer ' getenv('MIMOCORR_KEY')]};"] : []),
      `result = webwrite(${matlabQuoted(`${address}/v1/${route}${asFile ? "/mat" : ""}`)}, request, options);`,
      matlab,
    ].join("\n"),
};
