// The controls of an array: its geometry, its pattern, its polarisation and how it is turned; and their rules.

import { quantityName } from "../files/reading.js";
import { quotedList } from "../numbers.js";
import { get, same } from "../paths.js";
import { remark, setAside } from "../rules.js";
import { choice, number, slider, types, values, when } from "./fields.js";

/** Returns whether the pattern has an electrical tilt. */
export function steerable(settings) {
  const block = get(settings, "array.pattern");
  return block?.type === "itu_m2135" || block?.vertical_beamwidth_deg > 0 || block?.subarray_elements > 1;
}

/** The path of each kind of downtilt. */
export const DOWNTILTS = { electrical: "array.pattern.downtilt_deg", mechanical: "array.orientation.downtilt_deg" };

const tilt = slider("downtilt_deg", "Electrical downtilt (°)", -20, 40, 0.5, "0");
const gain = number("gain_dbi", "Gain (dBi)", "0");
const cap = number("max_attenuation_db", "Cap on attenuation (dB)", "none");

export const geometry = types(
  "array",
  "Shape",
  {
    ula: [
      { elements: 20 },
      number("elements", "Elements"),
      slider("spacing_wavelengths", "Spacing (λ)", 0.05, 2, 0.05, "0.5"),
      values("axis", "Axis", ["y", "x", "z"]),
    ],
    upa: [
      { rows: 4, columns: 8 },
      number("rows", "Rows"),
      number("columns", "Columns"),
      number("horizontal_spacing_wavelengths", "Horizontal spacing (λ)", "0.5"),
      number("vertical_spacing_wavelengths", "Vertical spacing (λ)", "0.5"),
    ],
    uca: [
      { elements: 16, radius_wavelengths: 1.25 },
      number("elements", "Elements"),
      slider("radius_wavelengths", "Radius (λ)", 0.05, 5, 0.05),
    ],
  },
  "",
  ["pattern", "fields", "orientation", "polarization", "coupling", "weights"],
);

const coupling = choice(
  "array.coupling",
  "Mutual coupling",
  {
    none: {},
    half_wave_dipoles: {
      start: { model: "half_wave_dipoles" },
      fields: [number("load_ohm", "Load (Ω)", "50"), number("load_reactance_ohm", "Load's reactance (Ω)", "0")],
    },
  },
  (block) => (block ? (block.model ?? "own") : "none"),
);

/** Weights are typed as JSON. This list appears with them, to turn them off and on. */
const weights = choice("array.weights", "Weights", { none: {} }, (block) => (block ? "own" : "none"));

const SLANTS = { none: undefined, vertical: [0], "±45°": [45, -45], "0° and 90°": [0, 90] };
export const crossPolarRatio = number("xpr_db", "Cross-polar ratio (dB)", "auto");
const slantOption = ([name, slants]) => [
  name,
  slants ? { start: { slants_deg: slants }, fields: [crossPolarRatio] } : {},
];
export const polarization = choice(
  "array.polarization",
  "Polarisation",
  Object.fromEntries(Object.entries(SLANTS).map(slantOption)),
  (block) => Object.keys(SLANTS).find((name) => same(SLANTS[name], block?.slants_deg)) ?? "own",
  { shares: (part) => part === "xpr_db" },
);

const pattern = types(
  "array.pattern",
  "Pattern",
  {
    isotropic: [{}],
    parabolic: [
      { vertical_beamwidth_deg: 15, downtilt_deg: 5 },
      tilt,
      number("vertical_beamwidth_deg", "Vertical beamwidth (°)", "flat"),
      number("horizontal_beamwidth_deg", "Horizontal beamwidth (°)", "flat"),
      gain,
      cap,
    ],
    itu_m2135: [{ downtilt_deg: 6 }, tilt],
    tr38901: [
      { subarray_elements: 2, downtilt_deg: 6 },
      tilt,
      number("subarray_elements", "Sub-array elements", "1"),
      number("subarray_spacing_wavelengths", "Sub-array spacing (λ)", "0.5"),
    ],
    dipole: [{}, slider("length_wavelengths", "Length (λ)", 0, 1.25, 0.05, "0.5")],
    cosine: [
      { azimuth_exponent: 2, zenith_exponent: 2 },
      slider("azimuth_exponent", "Exponent in azimuth", 0, 20, 0.5),
      slider("zenith_exponent", "Exponent in zenith", 0, 20, 0.5),
      gain,
    ],
  },
  "isotropic",
);
pattern.others = new Map([["tabulated", { fields: [gain, cap] }]]);

export const orientation = [
  slider("array.orientation.bearing_deg", "Bearing (°)", -180, 180, 1, "0"),
  slider(DOWNTILTS.mechanical, "Mechanical downtilt (°)", -20, 40, 0.5, "0"),
  number("array.orientation.roll_deg", "Roll (°)", "0"),
];

/** Ports that come from files hold their own pattern, polarisation, coupling and number. */
const unlessFromFiles = (field) => when((settings) => !settings.array.fields, field);

export const ELEMENT_FIELDS = [unlessFromFiles(pattern), unlessFromFiles(polarization)];
const positionsCarrier = when(
  (settings) => settings.array.positions_m,
  number("array.carrier_ghz", "Carrier of the positions (GHz)"),
);

export const ARRAY_FIELDS = [
  positionsCarrier,
  unlessFromFiles(geometry),
  ...orientation,
  unlessFromFiles(coupling),
  weights,
];

/** The computed coupling holds for nothing but plain half-wave dipoles. */
function couplingTakesDipoles({ array }) {
  if (!array.coupling?.model) return undefined;
  const uses = { "array.pattern": { type: "dipole" }, "array.polarization": undefined };
  return setAside(
    uses,
    "“Mutual coupling” uses plain half-wave dipoles. The pattern and the polarisation come back with None.",
  );
}

/** `source` has the `names`, the `frequency_mhz` and the `quantity` of the files that an array was taken from. */
function namesItsFiles({ array, source }) {
  if (!source) return undefined;
  if (!array.fields && !["tabulated", "sphere"].includes(array.pattern?.type)) return setAside({ source: undefined });
  const frequency = source.frequency_mhz ? `, at ${source.frequency_mhz} MHz` : "";
  return remark(`The antenna is the ${quantityName(source.quantity)} of ${quotedList(source.names)}${frequency}.`);
}

export const ARRAY_RULES = [couplingTakesDipoles, namesItsFiles];
