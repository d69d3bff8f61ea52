// A cell: one sector's users under RZF, against its downtilt.

import { ARRAY_GROUPS, CARRIED_COUPLING } from "../forms/array.js";
import { number, simulation, values } from "../forms/fields.js";
import { spectrum } from "../forms/spectrum.js";
import { CELL_PRESETS } from "../presets.js";
import { BUDGET_FIELDS, SWEEP_FIELDS, SWEEP_FIGURES, drawSweep } from "./sweep.js";

export const pathLoss = values("path_loss", "Path loss", ["itu_uma", "tr38901_uma", "tr38901_umi", "tr38901_rma"]);

function draw(state, run) {
  const site = { x_m: 0, y_m: 0, bearing_deg: state.array.orientation?.bearing_deg ?? 0 };
  return drawSweep(run, "cell", state, { low: ["worst user", "min_rate_bits"], sectorsOf: () => [site] });
}

export const cell = {
  title: "Cell",
  presets: CELL_PRESETS,
  start: CELL_PRESETS["Paper: cell"],
  needs: ["array", "spectrum", "sweep"],
  simulates: true,
  groups: {
    Users: [
      number("drop.users", "Users"),
      number("drop.min_radius_m", "Nearest (m)"),
      number("drop.max_radius_m", "Farthest (m)"),
      number("drop.seed", "Seed of the drop", "0"),
    ],
    Sweep: [...SWEEP_FIELDS, simulation],
    ...ARRAY_GROUPS,
    Coupling: CARRIED_COUPLING,
    "Spectrum of a user straight ahead": [spectrum],
    "Link budget": [pathLoss, ...BUDGET_FIELDS],
  },
  figures: SWEEP_FIGURES,
  draw,
};
