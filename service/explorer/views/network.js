// A network: sectors that interfere with each other or cooperate, under one spectrum or in a 3GPP scenario.

import { Refusal, refusal } from "../api.js";
import { ARRAY_FIELDS, ARRAY_RULES, ELEMENT_FIELDS } from "../forms/array.js";
import { choice, number, types, values, when } from "../forms/fields.js";
import { BUDGET_FIELDS, GROUND_RULES, PATH_LOSS_FIELDS, unlessListed } from "../forms/ground.js";
import { nameOf } from "../forms/names.js";
import { SCHEME_FIELDS, SCHEME_RULES, SIMULATION_FIELDS, describeScheme } from "../forms/schemes.js";
import { spectrum } from "../forms/spectrum.js";
import { NETWORK_PRESETS } from "../presets.js";
import { setAside, standIn } from "../rules.js";
import { SWEEP_FIGURES, SWEEP_RULES, controlInSweep, drawRates, sweepField } from "./sweep.js";

const SITE_DISTANCES_M = { uma: 500, umi: 200, rma: 1732 }; // those of TR 38.901
const SIZE_OF_LAYOUT = { hexagonal: "hexagonal.site_distance_m", square: "square.side_m", sectors: "drop.radius_m" };
const LAYOUTS = Object.keys(SIZE_OF_LAYOUT);

const everywhere = [
  values("release", "Release", [16, 19]),
  values("line_of_sight", "Line of sight", ["drawn", "always", "never"]),
  number("seed", "Seed of the links", "0"),
];
const outdoor = [{}, number("indoor_share", "Share of users indoors", "auto"), ...everywhere];
const office = [{}, ...everywhere];

const scenario = types(
  "scenario",
  "3GPP scenario",
  { none: [undefined], uma: outdoor, umi: outdoor, rma: outdoor, indoor_open: office, indoor_mixed: office },
  "none",
  [
    "release",
    "line_of_sight",
    "seed",
    "indoor_share",
    "penetration",
    "small_scale",
    "shadowing",
    "spatial_consistency",
  ],
);

/** The layouts are fields of the settings themselves, so this choice has the empty key and shares all other fields. */
const layout = choice(
  "",
  "Layout",
  {
    hexagonal: {
      name: "Hexagonal",
      start: { hexagonal: { rings: 1 } },
      fields: [
        number("hexagonal.rings", "Rings of sites"),
        number("hexagonal.site_distance_m", "Distance between sites (m)"),
      ],
    },
    square: {
      name: "Square",
      start: { square: { side_m: 1000, sites: 16 } },
      fields: [
        number("square.sites", "Sites"),
        number("square.side_m", "Side of the square (m)"),
        values("square.placement", "Placement", ["random", "grid"]),
      ],
    },
  },
  (own) => LAYOUTS.find((name) => own[name]) ?? "default_layout",
  { id: "layout", shares: (part) => !LAYOUTS.includes(part) },
);

const isOffice = ({ scenario }) => String(scenario?.type).startsWith("indoor");

function scenarioHasItsOwnPropagation({ scenario }) {
  const replaced = ["spectrum", "path_loss", "log_distance", "line_of_sight", "shadowing_std_db", "shadowing_seed"];
  const uses = Object.fromEntries(replaced.map((name) => [name, undefined]));
  return (
    scenario && setAside(uses, "The scenario has its own spectra, path loss and shadowing. Yours come back with None.")
  );
}

const officeHasItsOwnLayout = (settings) =>
  isOffice(settings) &&
  settings.hexagonal &&
  setAside({ hexagonal: undefined }, "An office has its own layout. Yours comes back outdoors.", {
    controls: ["layout"],
  });

const officeHasNoOutdoors = (settings) =>
  isOffice(settings) &&
  setAside(
    { "scenario.indoor_share": undefined, "scenario.penetration": undefined },
    "An office has no users outdoors and no outer walls, so your settings for them are not used.",
  );

const countryHasLightWalls = ({ scenario }) =>
  scenario?.type === "rma" &&
  scenario.penetration !== "low" &&
  setAside(
    { "scenario.penetration": undefined },
    "“Rural macro” has only the low loss through walls, so yours is not used.",
  );

/** A distance that the user typed always stays. An empty box follows the scenario. */
function distanceFollowsScenario({ hexagonal, scenario }) {
  if (!hexagonal || hexagonal.site_distance_m !== undefined) return undefined;
  const metres = SITE_DISTANCES_M[scenario?.type] ?? SITE_DISTANCES_M.uma;
  const says =
    scenario && `The sites are ${metres} m apart, as in “${nameOf(scenario.type)}”, unless you type a distance.`;
  return standIn({ "hexagonal.site_distance_m": metres }, says);
}

const onlyListedSectorsHaveADisc = ({ sectors }) =>
  !sectors &&
  setAside(
    { "drop.radius_m": undefined, "drop.centre_x_m": undefined, "drop.centre_y_m": undefined },
    "The users fill this layout, so the disc of your drop is not used.",
  );

const NETWORK_RULES = [
  scenarioHasItsOwnPropagation,
  officeHasItsOwnLayout,
  officeHasNoOutdoors,
  countryHasLightWalls,
  distanceFollowsScenario,
  onlyListedSectorsHaveADisc,
  ...GROUND_RULES,
];

/** If users find no room, the service blames their least distance from a site. Unless that was typed, the layout is at fault. */
function blameLayout(problem, settings) {
  const size = SIZE_OF_LAYOUT[LAYOUTS.find((name) => settings[name])];
  const hasNoRoom = problem instanceof Refusal && problem.errors[0].field === "drop.min_distance_m";
  if (!hasNoRoom || !size || settings.drop.min_distance_m !== undefined) throw problem;
  throw refusal(size, "This leaves no room for users; type a larger value, or a small “Least distance from a site”.");
}

function draw(settings, run) {
  const turn = settings.array.orientation?.bearing_deg ?? 0;
  const sectorsOf = (found) => found.sectors.map((sector) => ({ ...sector, bearing_deg: sector.bearing_deg + turn }));
  const study = { low: ["edge (5%)", "edge_rate_bits"], sectorsOf, scheme: describeScheme(settings) };
  return drawRates(run, "network", settings, study).catch((problem) => blameLayout(problem, settings));
}

function controlOf(field, { is_implied: isImplied }) {
  if (isImplied && field === "simulate.standard_error_bits") return "standard_error_bits";
  return LAYOUTS.includes(field) ? "layout" : controlInSweep(field);
}

export const network = {
  title: "Network",
  presets: NETWORK_PRESETS,
  start: NETWORK_PRESETS["Network of 21 sectors"],
  needs: ["array"],
  placesUsers: true,
  carrier: "carrier_ghz",
  rules: [...ARRAY_RULES, ...SWEEP_RULES, ...NETWORK_RULES, ...SCHEME_RULES],
  groups: () => ({
    "Sites and users": [
      scenario,
      layout,
      ...[
        number("drop.users", "Users in all"),
        number("drop.min_distance_m", "Least distance from a site (m)", "auto"),
        number("drop.seed", "Seed of the drop", "0"),
      ].map(unlessListed),
      when(({ sectors, users }) => sectors && !users, number("drop.radius_m", "Radius of the drop (m)")),
    ],
    Scheme: SCHEME_FIELDS,
    Rates: [sweepField, ...SIMULATION_FIELDS],
    Element: ELEMENT_FIELDS,
    Array: ARRAY_FIELDS,
    "Spectrum of a user straight ahead": [spectrum],
    "Link budget": [...PATH_LOSS_FIELDS, number("shadowing_std_db", "Shadowing σ (dB)", "0"), ...BUDGET_FIELDS],
  }),
  controlOf,
  figures: SWEEP_FIGURES,
  draw,
};
