// My antenna's files: one is the pattern of a line of elements, and several are the ports of one antenna.

import { Refusal } from "../api.js";
import { addFiles, offerToJoin, readFiles, shownAntenna, taskFor, upgraded } from "../files/antennas.js";
import { readDueFiles } from "../files/reading.js";
import { ANTENNA_FILE_RULES, antennaFileControl, antennaFileGroups, blockingErrors } from "../forms/antenna-files.js";
import { decibels, diagonal, largest, smallest } from "../numbers.js";
import { portLevels } from "../plots/charts.js";
import {
  MATRIX_FIGURES,
  PATTERN_FIGURES,
  correlationRequests,
  describe,
  drawPattern,
  levelLabel,
  showMatrices,
} from "./patterns.js";

const SAME_FREQUENCY = 1e-3; // files whose frequencies differ by a smaller share differ only by rounding

const MEAN_LEVEL_NOTES = {
  gain: "In the uniform field at a cross-polar ratio of 0 dB, it is the efficiency.",
  directivity:
    "Directivity leaves out all losses, so this is not the efficiency. For that, type “Input power” or “Peak gain”.",
  relative: "The file's levels are relative, so this is not the efficiency. For that, type “Peak gain”.",
};

/** Returns a sentence if the ports' files are at different frequencies, where their correlation has no meaning. */
function frequencyDoubt(antenna) {
  const all = readFiles(antenna).flatMap((file) => file.read.frequency_mhz ?? []);
  if (largest(all) <= smallest(all) * (1 + SAME_FREQUENCY)) return undefined;
  const cure = "Choose files of one frequency, or type it in “Frequency”.";
  const listed = [...new Set(all)].join(", ");
  return `The ports are at different frequencies (${listed} MHz), so their correlation has no meaning. ${cure}`;
}

async function draw(settings, run) {
  const { antennas = [], array, spectrum, source } = settings;
  const jobs = antennas.flatMap((antenna, index) =>
    antenna.files.map((_, port) => ({ path: `antennas.${index}.files.${port}`, task: taskFor(antenna) })),
  );
  if (await readDueFiles(run, settings, jobs)) return;
  const errors = blockingErrors(settings);
  if (errors.length) throw new Refusal(errors);
  if (!array) return;

  const [offer, doubt] = [offerToJoin(settings), frequencyDoubt(shownAntenna(settings))];
  if (offer) run.offerEdit("add-port", offer.title, offer.edit);
  if (doubt) run.warn([{ code: "frequencies_differ", message: doubt }]);
  run.offerRequests(correlationRequests({ array, spectrum }));
  const { bs } = await run.ask("correlation", { bs: { array, spectrum }, include: ["matrix", "envelope_correlation"] });
  const names = array.fields && source.names.length === bs.ports ? source.names : undefined;
  run.summary(describe(bs));
  showMatrices(run, bs, names, doubt);
  const note = `The diagonal of R. ${MEAN_LEVEL_NOTES[source.quantity] ?? MEAN_LEVEL_NOTES.gain}`;
  run.show("powers", portLevels(`mean ${levelLabel(source)}`, diagonal(bs.matrix).map(decibels), names), note);
  await drawPattern(run, settings);
}

export const antennaFiles = {
  title: "My antenna's files",
  presets: {},
  start: {},
  needs: [],
  blocks: ["antennas"],
  drops: {
    label: "Choose or drop a pattern file, or several as the ports of one array",
    welcome:
      "Drop your antenna's pattern files here. One file shows its pattern and its gain. Several files with phase are " +
      "the ports of one antenna, and show their envelope correlation. For a site table and its antennas, open “My network”.",
    add: addFiles,
    areAwaited: (settings) => !settings.array,
  },
  upgraded,
  shared: (settings) => ({ antennas: shownAntenna(settings) && [shownAntenna(settings)] }),
  rules: ANTENNA_FILE_RULES,
  groups: antennaFileGroups,
  controlOf: antennaFileControl,
  figures: {
    envelope: MATRIX_FIGURES.envelope,
    powers: "Mean level of each port",
    ...MATRIX_FIGURES,
    ...PATTERN_FIGURES,
  },
  draw,
};
