// Starting points. A state is the array and the spectrum of a request, and the surroundings for the rate plots.

const beam = { type: "parabolic", vertical_beamwidth_deg: 15, downtilt_deg: 5 };

const cluster = (azimuth, spread) => ({
  azimuth: { type: "von_mises", mean_deg: azimuth, kappa: 5 },
  zenith: { type: "laplacian", mean_deg: 90, spread_deg: spread },
});

const surroundings = {
  ms: { array: { type: "ula", elements: 20 }, spectrum: cluster(0, 10) },
  drop: { users: 12, min_radius_m: 100, max_radius_m: 250 },
  network: { view: "off", rings: 1, site_distance_m: 500, users: 105, pilot_gain_db: -10 },
};

const line = (elements, pattern) => ({ type: "ula", elements, spacing_wavelengths: 0.5, axis: "y", pattern });

export const PRESETS = {
  "Paper: BS": { ...surroundings, array: line(20, beam), spectrum: cluster(120, 7) },
  "Paper: MS": { ...surroundings, array: line(20, { type: "isotropic" }), spectrum: cluster(120, 10) },
  "Paper: cell": {
    ...surroundings,
    array: line(60, { ...beam, gain_dbi: 17 }),
    spectrum: cluster(0, 3),
    drop: { ...surroundings.drop, users: 40 },
  },
  "CDL-C on a 3GPP panel": {
    ...surroundings,
    array: {
      type: "upa",
      rows: 4,
      columns: 8,
      horizontal_spacing_wavelengths: 0.5,
      vertical_spacing_wavelengths: 1,
      pattern: { type: "tr38901", subarray_elements: 2, subarray_spacing_wavelengths: 0.5, downtilt_deg: 9 },
      polarization: { slants_deg: [45, -45] },
    },
    spectrum: { cdl: { model: "C", side: "departure" } },
    ms: { ...surroundings.ms, array: { type: "ula", elements: 2, polarization: { slants_deg: [0, 90] } } },
  },
  "Network of 21 sectors": {
    ...surroundings,
    array: line(32, { type: "itu_m2135", downtilt_deg: 12 }),
    spectrum: {
      azimuth: { type: "laplacian", mean_deg: 0, spread_deg: 15 },
      zenith: { type: "laplacian", mean_deg: 90, spread_deg: 3 },
    },
    network: { ...surroundings.network, view: "on" },
  },
};
