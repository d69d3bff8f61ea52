// The controls of the user's antennas, which files/antennas.js describes, and their rules.

import {
  readFiles,
  refusedFiles,
  remove,
  show,
  showAlone,
  shownAntenna,
  shownIndex,
  shownPath,
  taskFor,
} from "../files/antennas.js";
import { MHZ_PER_GHZ, answerTo, describePattern, errorsOf, isOption, namesOf, optionFields } from "../files/reading.js";
import { quotedList } from "../numbers.js";
import { same } from "../paths.js";
import { UNIFORM_FIELD, laplacian } from "../presets.js";
import { derived, remark, setAside, standIn } from "../rules.js";
import { crossPolarRatio, geometry, orientation } from "./array.js";
import { choice, fileLine, number, table, values } from "./fields.js";
import { distanceNeedsAngles, spectrum } from "./spectrum.js";

const USER_SPREADS_DEG = [5, 1]; // in azimuth and zenith: well within a sector's beam, so that its gain shows
const MM_PER_M = 1000;
const LEAST_TO_MOST_KNOWN = ["relative", "directivity", "gain", "realized_gain"];

const userInFront = ({ source }) => laplacian(...USER_SPREADS_DEG, source?.peak?.azimuth_deg, source?.peak?.zenith_deg);

function peakGainReplacesPower(settings) {
  const antenna = shownAntenna(settings);
  if (antenna?.options.gain_dbi === undefined) return undefined;
  const each = antenna.files.length > 1 ? "each port to the same peak, whatever its own level" : "the file";
  const uses = { [`${shownPath(settings)}.options.input_power_w`]: undefined };
  return setAside(uses, `“Peak gain” scales ${each}, so no input power is used.`, { announce: true });
}

/** Returns the array whose ports are those `files` of an antenna that were read. */
function arrayOfPorts({ array, origin, carrier_ghz: carrier, xpr_db: xpr }, files) {
  const megahertz = files[0].read.frequency_mhz;
  const placed = {
    positions_m: files.map((file) => file.position ?? {}),
    carrier_ghz: carrier ?? (megahertz && megahertz / MHZ_PER_GHZ),
  };
  const polarization = xpr === undefined ? undefined : { xpr_db: xpr };
  const fields = files.map((file) => file.read.field);
  return { type: "custom", ...array, fields, ...(origin === "own" && placed), polarization };
}

/** The `source` describes the files. Ports of several quantities go by the one that says least about their losses. */
function arrayComesFromFiles(settings) {
  const antenna = shownAntenna(settings);
  const files = antenna ? readFiles(antenna) : [];
  if (!files.length) return undefined;
  const { field, pattern, peak, frequency_mhz, isSector } = files[0].read;
  const array = field ? arrayOfPorts(antenna, files) : { ...antenna.line, ...antenna.array, pattern };
  const quantity = LEAST_TO_MOST_KNOWN.find((each) => files.some((file) => file.read.quantity === each));
  const source = { names: namesOf(files), frequency_mhz, quantity, peak, is_sector: !field && isSector };
  return derived({ array, source });
}

/** Until the user chooses a spectrum, a sector has a user at its peak, and any other antenna the uniform field. */
function firstSpectrumFitsTheAntenna(settings) {
  if (!settings.array || shownAntenna(settings).spectrum) return undefined;
  const path = `${shownPath(settings)}.spectrum`;
  if (!settings.source.is_sector) return standIn({ [path]: UNIFORM_FIELD });
  const { azimuth_deg: azimuth, zenith_deg: zenith } = settings.source.peak;
  const says =
    `This looks like a sector's antenna, so a user stands where its file peaks: at azimuth ${azimuth}°, ` +
    `zenith ${zenith}°. The user stays there if you turn the array.`;
  return { ...standIn({ [path]: userInFront(settings) }, says), controls: [] };
}

function someFilesAreLeftOut(settings) {
  const names = namesOf((settings.antennas ?? []).slice(shownIndex(settings)).flatMap(refusedFiles));
  if (!names.length || !settings.array) return undefined;
  return remark(`${quotedList(names)} cannot be read. The plots show ${quotedList(settings.source.names)}.`);
}

export const ANTENNA_FILE_RULES = [
  peakGainReplacesPower,
  arrayComesFromFiles,
  firstSpectrumFitsTheAntenna,
  (settings) => distanceNeedsAngles(`${shownPath(settings)}.spectrum`)(settings),
  (settings) => derived({ spectrum: shownAntenna(settings)?.spectrum }),
  someFilesAreLeftOut,
];

/** Returns the errors that keep the shown antenna from the plots. A file that was never read is only left out. */
export function blockingErrors(settings) {
  const antenna = shownAntenna(settings);
  return (antenna?.files ?? []).flatMap((file, port) => {
    const blocks = file.read || !readFiles(antenna).length;
    const placeOf = (field) => `${shownPath(settings)}.${isOption(field) ? `options.${field}` : `files.${port}`}`;
    const errors = blocks ? errorsOf(file, taskFor(antenna)) : [];
    return errors.map(({ field, message }) => ({ field: placeOf(field), message, file }));
  });
}

/** An antenna that was read and is not shown has only its lines, so that a long list stays short. */
function fileFields(settings, index) {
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
    const warnings = isShown ? read?.warnings : [];
    return fileLine(`${path}.files.${port}`, file.name, read ? describePattern(read) : "", {
      warnings,
      errors,
      buttons,
    });
  });
  return isShown || refusedFiles(antenna).length ? [...lines, ...optionFields(`${path}.options`)] : lines;
}

function portFields(antenna, path, array) {
  if (!array.fields) return [{ ...geometry, key: `${path}.line` }];
  const rows = antenna.files.map(({ name }, port) => ({ name, key: `files.${port}.position` }));
  const columns = ["x", "y", "z"].map((key) => ({ ...number(key, `${key} (mm)`, "0"), scale: MM_PER_M }));
  const placed = [
    { ...table(path, "Port", rows, columns), id: "positions" },
    number(`${path}.carrier_ghz`, "Carrier (GHz)", String(array.carrier_ghz ?? "")),
  ];
  const originName = (origin) => (origin === "own" ? "Its element" : "One origin");
  return [
    values(`${path}.origin`, "Each file's phase refers to", ["common", "own"], originName),
    ...(antenna.origin === "own" ? placed : []),
    { ...crossPolarRatio, key: `${path}.xpr_db` },
  ];
}

/** Two spectra a click away. The choice is read back from the spectrum, which the controls below it may change. */
function surroundings(path) {
  const options = {
    uniform: { name: "Uniform field", startFrom: () => UNIFORM_FIELD },
    front: { name: "User in front", startFrom: userInFront },
  };
  const chosen = (own, settings) =>
    Object.keys(options).find((name) => same(own, options[name].startFrom(settings))) ?? "own";
  return choice(`${path}.spectrum`, "Surroundings", options, chosen, { id: `${path}.surroundings` });
}

export function antennaFileGroups(settings) {
  const [shown, path] = [shownIndex(settings), shownPath(settings)];
  const newestFirst = [...(settings.antennas ?? []).keys()].reverse();
  const filesOf = (wanted) => newestFirst.filter(wanted).flatMap((index) => fileFields(settings, index));
  const within = (field) => ({ ...field, key: `${path}.${field.key}` });
  const ofShown = settings.array && {
    Ports: portFields(shownAntenna(settings), path, settings.array),
    Spectrum: [surroundings(path), within(spectrum)],
    Orientation: orientation.map(within),
  };
  return {
    "Not read": filesOf((index) => index > shown),
    Files: filesOf((index) => index === shown),
    ...ofShown,
    "Earlier files": filesOf((index) => index < shown),
  };
}

/** Returns the id of the control for a field of the shown antenna's request. */
export function antennaFileControl(field, settings) {
  const [antenna, path] = [shownAntenna(settings), shownPath(settings)];
  if (!settings.array) return field;
  const portOf = (index) => `${path}.files.${antenna.files.indexOf(readFiles(antenna)[index])}`;
  const ofPorts = field
    .replace(/^array\.positions_m\.(\d+)/, (_, index) => `${portOf(index)}.position`)
    .replace(/^array\.positions_m$/, "positions")
    .replace(/^array\.fields\.(\d+).*/, (_, index) => portOf(index))
    .replace(/^array\.(?:polarization\.)?(carrier_ghz|xpr_db)/, `${path}.$1`);
  return (settings.array.fields ? ofPorts : field)
    .replace(/^array\.pattern.*/, portOf(0))
    .replace(/^(array\.orientation|spectrum)/, `${path}.$1`)
    .replace(/^array/, `${path}.${settings.array.fields ? "array" : "line"}`);
}
