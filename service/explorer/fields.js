// Which controls there are. A choice has options, each with the value that it starts from and its own controls.

import { get } from "./state.js";

const number = (key, label, hint = "") => ({ key, label, hint });
const slider = (key, label, min, max, step, hint = "") => ({ key, label, hint, range: { min, max, step } });

/** A choice among plain values. */
const values = (key, label, list) => ({
  key,
  label,
  options: Object.fromEntries(list.map((value) => [value, { start: value }])),
  chosen: (value) => value ?? list[0],
});

/** A choice among the types of a block. The fields named in `keep` survive a change of type. */
const types = (key, label, rows, absent, keep = []) => ({
  key,
  label,
  keep,
  options: Object.fromEntries(
    Object.entries(rows).map(([type, [start, ...fields]]) => [type, { start: start && { type, ...start }, fields }]),
  ),
  chosen: (block) => block?.type ?? absent,
});

const tilt = slider("downtilt_deg", "Electrical downtilt (°)", -20, 40, 0.5, "0");
const gain = number("gain_dbi", "Gain (dBi)", "0");
const cap = number("max_attenuation_db", "Cap on attenuation (dB)", "none");
const azimuthMean = slider("mean_deg", "Mean azimuth (°)", -180, 180, 1, "0");
const zenithMean = slider("mean_deg", "Mean zenith (°; 90 is level)", 0, 180, 0.5, "90");
const azimuthSpread = slider("spread_deg", "Azimuth spread σ (°)", 0, 60, 0.5);
const zenithSpread = slider("spread_deg", "Zenith spread σ (°)", 0, 40, 0.25);
const kappa = slider("kappa", "Concentration κ", 0, 100, 0.5);

const geometry = types(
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
  ["pattern", "orientation", "polarization"],
);

const SLANTS = { none: undefined, vertical: [0], "±45°": [45, -45], "0° and 90°": [0, 90] };
const xpr = number("xpr_db", "Cross-polar ratio (dB)", "auto");
const polarization = {
  key: "array.polarization",
  label: "Polarisation",
  keep: ["xpr_db"],
  options: Object.fromEntries(
    Object.entries(SLANTS).map(([name, slants]) => [name, slants ? { start: { slants_deg: slants }, fields: [xpr] } : {}]),
  ),
  chosen: (block) =>
    Object.keys(SLANTS).find((name) => JSON.stringify(SLANTS[name]) === JSON.stringify(block?.slants_deg)) ?? "other",
};

const pattern = types(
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
pattern.others = { tabulated: [gain, cap] };

const azimuth = types("azimuth", "Azimuth", {
  von_mises: [{ kappa: 5 }, azimuthMean, kappa],
  gaussian: [{ spread_deg: 15 }, azimuthMean, azimuthSpread],
  laplacian: [{ spread_deg: 15 }, azimuthMean, azimuthSpread],
  uniform: [{ width_deg: 120 }, azimuthMean, slider("width_deg", "Azimuth width (°)", 0, 360, 1, "360")],
  cosine: [{ exponent: 4 }, azimuthMean, slider("exponent", "Exponent", 0, 60, 1)],
  point: [{}, azimuthMean],
}, "", ["mean_deg"]);

const zenith = types("zenith", "Zenith", {
  laplacian: [{ spread_deg: 7 }, zenithMean, zenithSpread],
  gaussian: [{ spread_deg: 7 }, zenithMean, zenithSpread],
  uniform: [{ width_deg: 30 }, zenithMean, slider("width_deg", "Zenith width (°)", 0, 180, 1, "180")],
  point: [{}, zenithMean],
  "none (2D)": [undefined],
}, "none (2D)", ["mean_deg"]);

const spectrum = {
  key: "spectrum",
  label: "Form",
  chosen: (block) => ["azimuth", "cdl", "von_mises_fisher", "clusters", "rays"].find((form) => block?.[form]) ?? "",
  options: {
    azimuth: {
      name: "azimuth and zenith",
      start: { azimuth: azimuth.options.von_mises.start, zenith: zenith.options.laplacian.start },
      fields: [azimuth, zenith],
    },
    cdl: {
      start: { cdl: { model: "C", side: "departure" } },
      fields: [
        values("cdl.model", "Model", ["A", "B", "C", "D", "E"]),
        values("cdl.side", "Side", ["departure", "arrival"]),
        slider("cdl.azimuth_mean_deg", "Mean azimuth (°)", -180, 180, 1, "auto"),
        slider("cdl.azimuth_spread_deg", "Azimuth spread (°)", 0, 90, 1, "auto"),
        slider("cdl.zenith_mean_deg", "Mean zenith (°)", 0, 180, 0.5, "auto"),
        slider("cdl.zenith_spread_deg", "Zenith spread (°)", 0, 40, 0.5, "auto"),
      ],
    },
    von_mises_fisher: {
      start: { von_mises_fisher: { azimuth_deg: 20, zenith_deg: 95, kappa: 30 } },
      fields: [
        { ...azimuthMean, key: "von_mises_fisher.azimuth_deg" },
        { ...zenithMean, key: "von_mises_fisher.zenith_deg" },
        { ...kappa, key: "von_mises_fisher.kappa" },
      ],
    },
  },
};

export const GROUPS = {
  Pattern: [pattern],
  Spectrum: [spectrum],
  Array: [
    geometry,
    polarization,
    slider("array.orientation.bearing_deg", "Bearing (°)", -180, 180, 1, "0"),
    slider("array.orientation.downtilt_deg", "Mechanical downtilt (°)", -20, 40, 0.5, "0"),
    number("array.orientation.roll_deg", "Roll (°)", "0"),
  ],
  "For the rate plots": [
    number("ms.array.elements", "Elements of the MS"),
    number("drop.users", "Users in the cell"),
    number("drop.min_radius_m", "Nearest user (m)"),
    number("drop.max_radius_m", "Farthest user (m)"),
  ],
  Network: [
    values("network.view", "Network view", ["off", "on"]),
    number("network.rings", "Rings of sites"),
    number("network.site_distance_m", "Distance between sites (m)"),
    number("network.users", "Users in all"),
    number("network.pilot_gain_db", "Pilot gain (dB)", "no pilots"),
    values("network.precoder", "Precoder", ["rzf", "mr"]),
  ],
};

/** Whether the pattern has an electrical tilt. */
export function steerable(state) {
  const block = get(state, "array.pattern");
  return block?.type === "itu_m2135" || block?.vertical_beamwidth_deg > 0 || block?.subarray_elements > 1;
}
