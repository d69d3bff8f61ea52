// A network: sectors that interfere with each other, under one spectrum or in a 3GPP scenario.

import { ARRAY_GROUPS, CARRIED_COUPLING } from "../forms/array.js";
import { number, simulation, types, values, when } from "../forms/fields.js";
import { spectrum } from "../forms/spectrum.js";
import { set } from "../paths.js";
import { NETWORK_PRESETS } from "../presets.js";
import { pathLoss } from "./cell.js";
import { BUDGET_FIELDS, SWEEP_FIELDS, SWEEP_FIGURES, drawSweep } from "./sweep.js";

const SITE_DISTANCES_M = { uma: 500, umi: 200, rma: 1732 }; // those of TR 38.901

const isOffice = (state) => String(state.scenario?.type).startsWith("indoor"); // an office has its own layout
const outdoors = (field) => when((state) => !isOffice(state), field);
const withoutScenario = (field) => when((state) => !state.scenario, field);

const everywhere = [
  values("release", "Release", [16, 19]),
  values("line_of_sight", "Line of sight", ["drawn", "always", "never"]),
  number("seed", "Seed of the links", "0"),
];
const outdoor = [{}, number("indoor_share", "Share of users indoors", "auto"), ...everywhere];
const office = [{}, ...everywhere];

const scenario = {
  ...types(
    "scenario",
    "3GPP scenario",
    { none: [undefined], uma: outdoor, umi: outdoor, rma: outdoor, indoor_open: office, indoor_mixed: office },
    "none",
    ["release", "seed"],
  ),
  after(state) {
    const distance = SITE_DISTANCES_M[state.scenario?.type];
    if (distance) set(state, "hexagonal.site_distance_m", distance);
  },
};

/** What a scenario replaces stays in the state, for when it is turned off again, but is not sent. */
function draw(state, run) {
  const study = { ...state };
  if (state.scenario) for (const name of ["spectrum", "path_loss", "shadowing_std_db"]) delete study[name];
  if (isOffice(state)) delete study.hexagonal;
  return drawSweep(run, "network", study, { low: ["edge (5%)", "edge_rate_bits"], sectorsOf: (found) => found.sectors });
}

export const network = {
  title: "Network",
  presets: NETWORK_PRESETS,
  start: NETWORK_PRESETS["Network of 21 sectors"],
  needs: ["array", "sweep"],
  simulates: true,
  groups: {
    "Sites and users": [
      scenario,
      outdoors(number("hexagonal.rings", "Rings of sites")),
      outdoors(number("hexagonal.site_distance_m", "Distance between sites (m)")),
      number("drop.users", "Users in all"),
      number("drop.seed", "Seed of the drop", "0"),
    ],
    Sweep: [...SWEEP_FIELDS, simulation],
    Beams: [number("pilot_gain_db", "Pilot gain (dB)", "no pilots"), values("precoder", "Precoder", ["rzf", "mr"])],
    ...ARRAY_GROUPS,
    Coupling: CARRIED_COUPLING,
    "Spectrum of a user straight ahead": [withoutScenario(spectrum)],
    "Link budget": [withoutScenario(pathLoss), withoutScenario(number("shadowing_std_db", "Shadowing σ (dB)", "0")), ...BUDGET_FIELDS],
  },
  figures: SWEEP_FIGURES,
  draw,
};
