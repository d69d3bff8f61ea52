// The controls of an array: its geometry, its pattern, its polarisation and how it is turned.

import { get, set } from "../paths.js";
import { number, slider, types, values, when } from "./fields.js";

/** Whether the pattern has an electrical tilt. */
export function steerable(state) {
  const block = get(state, "array.pattern");
  return block?.type === "itu_m2135" || block?.vertical_beamwidth_deg > 0 || block?.subarray_elements > 1;
}

// A view that sweeps a downtilt has no slider for it.
const tilt = when((state) => !state.sweep, slider("downtilt_deg", "Electrical downtilt (°)", -20, 40, 0.5, "0"));
const mechanicalTilt = when(
  (state) => !state.sweep || steerable(state),
  slider("array.orientation.downtilt_deg", "Mechanical downtilt (°)", -20, 40, 0.5, "0"),
);
const gain = number("gain_dbi", "Gain (dBi)", "0");
const cap = number("max_attenuation_db", "Cap on attenuation (dB)", "none");

export const geometry = types(
  "array",
  "Type",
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
  ["pattern", "orientation", "polarization", "coupling"],
);

export const coupling = {
  key: "array.coupling",
  label: "Mutual coupling",
  options: {
    none: {},
    half_wave_dipoles: {
      name: "half-wave dipoles",
      start: { model: "half_wave_dipoles" },
      fields: [number("load_ohm", "Load (Ω)", "50"), number("load_reactance_ohm", "Load's reactance (Ω)", "0")],
    },
  },
  chosen: (block) => (block ? (block.model ?? "a matrix") : "none"),
  after(state) {
    if (!state.array.coupling) return;
    set(state, "array.pattern", { type: "dipole" }); // the model holds for nothing else
    set(state, "array.polarization", undefined);
  },
};

/** Computed coupling holds only for plain half-wave dipoles, so a choice of anything else ends it. */
const hasDipoleCoupling = (state) => Boolean(state.array?.coupling?.model);
function endDipoleCoupling(state) {
  if (hasDipoleCoupling(state)) set(state, "array.coupling", undefined);
}

const SLANTS = { none: undefined, vertical: [0], "±45°": [45, -45], "0° and 90°": [0, 90] };
const xpr = number("xpr_db", "Cross-polar ratio (dB)", "auto");
export const polarization = {
  key: "array.polarization",
  label: "Polarisation",
  keep: ["xpr_db"],
  options: Object.fromEntries(
    Object.entries(SLANTS).map(([name, slants]) => [name, slants ? { start: { slants_deg: slants }, fields: [xpr] } : {}]),
  ),
  chosen: (block) =>
    Object.keys(SLANTS).find((name) => JSON.stringify(SLANTS[name]) === JSON.stringify(block?.slants_deg)) ?? "other",
};

export const pattern = types(
  "array.pattern",
  "Type",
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
    dipole: [{}, when((state) => !hasDipoleCoupling(state), slider("length_wavelengths", "Length (λ)", 0, 1.25, 0.05, "0.5"))],
    cosine: [
      { azimuth_exponent: 2, zenith_exponent: 2 },
      slider("azimuth_exponent", "Exponent in azimuth", 0, 20, 0.5),
      slider("zenith_exponent", "Exponent in zenith", 0, 20, 0.5),
      gain,
    ],
  },
  "isotropic",
);
pattern.others = { tabulated: [gain, cap] };

export const orientation = [
  slider("array.orientation.bearing_deg", "Bearing (°)", -180, 180, 1, "0"),
  mechanicalTilt,
  number("array.orientation.roll_deg", "Roll (°)", "0"),
];

/** Ports that come from files hold their own pattern, polarisation and number. */
const unlessFromFiles = (field) => when((state) => !state.array?.fields, field);

export const ARRAY_GROUPS = {
  Pattern: [unlessFromFiles({ ...pattern, after: endDipoleCoupling })],
  Array: [unlessFromFiles(geometry), unlessFromFiles({ ...polarization, after: endDipoleCoupling }), ...orientation],
};

/** Coupling is turned on in the Antenna view. The other views show it once an array has brought it along. */
export const CARRIED_COUPLING = [when((state) => state.array.coupling, coupling)];
