// My antenna's files: one is the pattern of a line of elements, and several are the ports of one antenna.

import { Refusal } from "../api.js";
import {
  addFiles,
  namesOf,
  offerToJoin,
  readFiles,
  refusedFiles,
  remove,
  show,
  showAlone,
  shownIndex,
  taskFor,
} from "../files/antennas.js";
import {
  MHZ_PER_GHZ,
  answerTo,
  describePattern,
  errorsOf,
  isOption,
  optionFields,
  readDueFiles,
} from "../files/reading.js";
import { crossPolarRatio, geometry, orientation, unlessFromFiles } from "../forms/array.js";
import { choice, fileLine, number, table, values } from "../forms/fields.js";
import { distanceNeedsAngles, spectrum } from "../forms/spectrum.js";
import { decibels, diagonal, largest, quotedList } from "../numbers.js";
import { same } from "../paths.js";
import { portLevels } from "../plots/charts.js";
import { UNIFORM_FIELD, laplacian } from "../presets.js";
import { remark, standIn } from "../rules.js";
import {
  MATRIX_FIGURES,
  PATTERN_FIGURES,
  correlationRequests,
  describe,
  drawPattern,
  levelLabel,
  showMatrices,
} from "./patterns.js";

const USER_SPREADS_DEG = [5, 1]; // in azimuth and zenith: well within a sector's beam, so that its gain shows
const SAME_FREQUENCY = 1e-3; // files whose frequencies differ by a smaller share differ only by rounding
const MM_PER_M = 1000;

const MEAN_LEVEL_NOTES = {
  gain: "In the uniform field at a cross-polar ratio of 0 dB, it is the efficiency.",
  directivity:
    "Directivity leaves out all losses, so this is not the efficiency. For that, type “Input power” or “Peak gain”.",
  relative: "The file's levels are relative, so this is not the efficiency. For that, type “Peak gain”.",
};

const shownAntenna = (settings) => settings.antennas?.[shownIndex(settings)];
const hasAntenna = ({ array }) => Boolean(array.pattern || array.fields);
const userInFront = ({ source }) => laplacian(...USER_SPREADS_DEG, source?.peak?.azimuth_deg, source?.peak?.zenith_deg);

/** Returns the array whose ports are the `files` of an antenna. The orientation and any weights are those of the settings. */
function arrayOfPorts({ orientation, weights }, { origin, carrier_ghz: carrier, xpr_db: xpr }, files) {
  const megahertz = files[0].read.frequency_mhz;
  const placed = {
    positions_m: files.map((file) => file.position ?? {}),
    carrier_ghz: carrier ?? (megahertz && megahertz / MHZ_PER_GHZ),
  };
  const polarization = xpr === undefined ? undefined : { xpr_db: xpr };
  return {
    type: "custom",
    fields: files.map((file) => file.read.field),
    ...(origin === "own" && placed),
    polarization,
    orientation,
    weights,
  };
}

/** A link of release 1.2 has no list of antennas. Its array holds the pattern itself, and its `files` name the source. */
function arrayComesFromFiles(settings) {
  const antenna = shownAntenna(settings);
  if (!antenna) return standIn({ source: settings.files });
  const files = readFiles(antenna);
  const own = { ...settings.array, pattern: undefined, fields: undefined };
  if (!files.length) return standIn({ array: own }, "", { controls: [] });
  const { pattern, peak, frequency_mhz, isSector } = files[0].read;
  const array = pattern ? { ...own, pattern } : arrayOfPorts(own, antenna, files);
  const quantities = files.map((file) => file.read.quantity);
  const quantity = ["relative", "directivity", "gain"].find((weakest) => quantities.includes(weakest)) ?? quantities[0];
  const front = pattern && isSector ? peak.azimuth_deg : undefined;
  return standIn(
    { array, source: { names: namesOf({ files }), frequency_mhz, quantity, peak, front_deg: front } },
    "",
    { controls: [] },
  );
}

/** Until the user chooses a spectrum, a sector has a user at its peak, and any other antenna is in the uniform field. */
function firstSpectrumFitsTheAntenna(settings) {
  if (settings.spectrum) return undefined;
  if (settings.source?.front_deg === undefined) return standIn({ spectrum: UNIFORM_FIELD });
  return standIn(
    { spectrum: userInFront(settings) },
    "This looks like a sector's antenna, so a user stands at its peak. “Surroundings” changes that.",
    { controls: [] },
  );
}

function someFilesAreLeftOut(settings) {
  const names = (settings.antennas ?? [])
    .slice(shownIndex(settings))
    .flatMap(refusedFiles)
    .map(({ name }) => name);
  return (
    names.length > 0 &&
    hasAntenna(settings) &&
    remark(`${quotedList(names)} cannot be read. The plots show ${quotedList(settings.source.names)}.`)
  );
}

/** Two spectra a click away. The choice is read back from the spectrum, which the controls below it may change. */
const surroundings = choice(
  "spectrum",
  "Surroundings",
  {
    uniform: { name: "Uniform field", start: () => UNIFORM_FIELD },
    front: { name: "User in front", start: userInFront },
  },
  (spectrum, settings) =>
    same(spectrum, UNIFORM_FIELD) ? "uniform" : same(spectrum, userInFront(settings)) ? "front" : "own",
  { id: "surroundings" },
);

/** Returns the errors that keep the shown antenna from the plots, each at its control. A file that was never read is left out. */
function blockingErrors(settings) {
  const [index, antenna] = [shownIndex(settings), shownAntenna(settings)];
  const blocks = (file) => file.read || !readFiles(antenna).length;
  return (antenna?.files ?? []).flatMap((file, port) =>
    (blocks(file) ? errorsOf(file, taskFor(antenna)) : []).map(({ field, message }) => ({
      field: `antennas.${index}.${isOption(field) ? `options.${field}` : `files.${port}`}`,
      message,
      file,
    })),
  );
}

/** An antenna that was read and is not shown has only its lines, so that a long list stays short. */
function antennaFields(settings, index) {
  const [antenna, path, isShown] = [settings.antennas[index], `antennas.${index}`, index === shownIndex(settings)];
  const [task, blocking] = [taskFor(antenna), blockingErrors(settings)];
  const lines = antenna.files.map((file, port) => {
    const read = answerTo(file, task);
    const errors = blocking.some((error) => error.file === file) ? [] : errorsOf(file, task);
    const buttons = {
      ...(!isShown && read && { Show: show(index) }),
      ...(antenna.files.length > 1 && { "Show alone": showAlone(index, port) }),
      Remove: remove(index, port),
    };
    return fileLine(`${path}.files.${port}`, file.name, read ? describePattern(read) : "", {
      warnings: isShown ? read?.warnings : [],
      errors,
      buttons,
    });
  });
  return isShown || refusedFiles(antenna).length ? [...lines, ...optionFields(`${path}.options`)] : lines;
}

function portFields(settings) {
  const [antenna, path] = [shownAntenna(settings), `antennas.${shownIndex(settings)}`];
  if (!antenna || !settings.array.fields) return [unlessFromFiles(geometry)];
  const rows = antenna.files.map(({ name }, port) => ({ name, key: `files.${port}.position` }));
  const columns = ["x", "y", "z"].map((key) => ({ ...number(key, `${key} (mm)`, "0"), scale: MM_PER_M }));
  const placed = [
    { ...table(path, "Port", rows, columns), id: "positions" },
    number(`${path}.carrier_ghz`, "Carrier (GHz)", String(settings.array.carrier_ghz ?? "")),
  ];
  return [
    values(`${path}.origin`, "Each file's phase refers to", ["common", "own"], (origin) =>
      origin === "own" ? "Its element" : "One origin",
    ),
    ...(antenna.origin === "own" ? placed : []),
    { ...crossPolarRatio, key: `${path}.xpr_db` },
  ];
}

function groups(settings) {
  const indices = [...(settings.antennas ?? []).keys()].reverse();
  const ofAntennas = (wanted) => indices.filter(wanted).flatMap((index) => antennaFields(settings, index));
  const shown = shownIndex(settings);
  return {
    "Not read": ofAntennas((index) => index > shown),
    Files: ofAntennas((index) => index === shown),
    ...(hasAntenna(settings) && {
      Ports: portFields(settings),
      Spectrum: [surroundings, spectrum],
      Orientation: orientation,
    }),
    "Earlier files": ofAntennas((index) => index < shown),
  };
}

function controlOf(field, settings) {
  const [antenna, path] = [shownAntenna(settings), `antennas.${shownIndex(settings)}`];
  if (!antenna) return field;
  const portOf = (index) => `${path}.files.${antenna.files.indexOf(readFiles(antenna)[index])}`;
  return field
    .replace(/^array\.positions_m\.(\d+)/, (_, index) => `${portOf(index)}.position`)
    .replace(/^array\.positions_m$/, "positions")
    .replace(/^array\.(?:fields\.(\d+)|pattern).*/, (_, index = 0) => portOf(index))
    .replace(/^array\.(?:polarization\.)?(carrier_ghz|xpr_db)/, `${path}.$1`);
}

/** Returns a sentence if the ports' files are at different frequencies, where a correlation between them has no meaning. */
function frequencyDoubt(antenna) {
  const all = (antenna ? readFiles(antenna) : []).map((file) => file.read.frequency_mhz).filter(Boolean);
  if (largest(all) <= Math.min(...all) * (1 + SAME_FREQUENCY)) return undefined;
  return `The ports are at different frequencies (${[...new Set(all)].join(", ")} MHz), so their correlation has no meaning. Choose files of one frequency, or type it in “Frequency”.`;
}

async function draw(settings, run) {
  const jobs = (settings.antennas ?? []).flatMap((antenna, index) =>
    antenna.files.map((_, port) => ({ path: `antennas.${index}.files.${port}`, task: taskFor(antenna) })),
  );
  if (await readDueFiles(run, settings, jobs)) return;
  if (blockingErrors(settings).length) throw new Refusal(blockingErrors(settings));
  if (!hasAntenna(settings)) return;
  const { array, spectrum, source } = settings;
  const [offer, doubt] = [offerToJoin(settings), frequencyDoubt(shownAntenna(settings))];
  if (offer) run.offerEdit("add-port", offer.title, offer.edit);
  if (doubt) run.warn([{ code: "frequencies_differ", message: doubt }]);
  run.offerRequests(correlationRequests({ array, spectrum }));
  const { bs } = await run.ask("correlation", { bs: { array, spectrum }, include: ["matrix", "envelope_correlation"] });
  const names = array.fields && source?.names?.length === bs.ports ? source.names.map(String) : undefined;
  run.summary(describe(bs));
  showMatrices(run, bs, names, doubt);
  const note = `The diagonal of R. ${MEAN_LEVEL_NOTES[source?.quantity] ?? MEAN_LEVEL_NOTES.gain}`;
  run.show("powers", portLevels(`mean ${levelLabel(source)}`, diagonal(bs.matrix).map(decibels), names), note);
  await drawPattern(run, settings);
}

export const files = {
  title: "My antenna's files",
  presets: {},
  start: { array: { type: "ula", elements: 2 } },
  needs: ["array"],
  blocks: ["array", "spectrum", "antennas", "files"],
  files: {
    label: "Choose or drop a pattern file, or several as the ports of one array",
    welcome:
      "Drop your antenna's pattern files here. One file shows its pattern and its gain. Several files with phase are the " +
      "ports of one antenna, and show their envelope correlation.",
    add: addFiles,
    areMissing: (settings) => !hasAntenna(settings),
  },
  shared: (settings) => ({ ...settings, antennas: shownAntenna(settings) && [shownAntenna(settings)] }),
  rules: [arrayComesFromFiles, firstSpectrumFitsTheAntenna, distanceNeedsAngles("spectrum"), someFilesAreLeftOut],
  groups,
  controlOf,
  figures: {
    envelope: MATRIX_FIGURES.envelope,
    powers: "Mean level of each port",
    ...MATRIX_FIGURES,
    ...PATTERN_FIGURES,
  },
  draw,
};
