// A cell: one sector's users under RZF, against its downtilt.

import { ARRAY_FIELDS, ARRAY_RULES, ELEMENT_FIELDS } from "../forms/array.js";
import { number, simulation } from "../forms/fields.js";
import { BUDGET_FIELDS, GROUND_RULES, PATH_LOSS_FIELDS, unlessListed } from "../forms/ground.js";
import { spectrum } from "../forms/spectrum.js";
import { CELL_PRESETS } from "../presets.js";
import { SWEEP_FIGURES, SWEEP_RULES, controlInSweep, drawRates, sweepField } from "./sweep.js";

const WHY_EQUAL =
  "The rates are nearly equal, and that is right. At a high SNR, RZF is zero forcing, and with one scale for all beams it " +
  "gives every user the same received power. Lower “Sector's power” to see them part.";

function draw(settings, run) {
  const site = { x_m: 0, y_m: 0, bearing_deg: settings.array.orientation?.bearing_deg ?? 0 };
  return drawRates(run, "cell", settings, {
    low: ["worst user", "min_rate_bits"],
    sectorsOf: () => [site],
    whyEqual: WHY_EQUAL,
  });
}

export const cell = {
  title: "Cell",
  presets: CELL_PRESETS,
  start: CELL_PRESETS["Paper: cell"],
  needs: ["array", "spectrum"],
  placesUsers: true,
  carrier: "carrier_ghz",
  rules: [...ARRAY_RULES, ...SWEEP_RULES, ...GROUND_RULES],
  groups: () => ({
    Users: [
      number("drop.users", "Users"),
      number("drop.min_radius_m", "Nearest (m)"),
      number("drop.max_radius_m", "Farthest (m)"),
      number("drop.seed", "Seed of the drop", "0"),
    ].map(unlessListed),
    Rates: [sweepField, simulation],
    Element: ELEMENT_FIELDS,
    Array: ARRAY_FIELDS,
    "Spectrum of a user straight ahead": [spectrum],
    "Link budget": [...PATH_LOSS_FIELDS, ...BUDGET_FIELDS],
  }),
  controlOf: controlInSweep,
  figures: SWEEP_FIGURES,
  draw,
};
