// Starting points for each view.

const beam = { type: "parabolic", vertical_beamwidth_deg: 15, downtilt_deg: 5 };
const line = (elements, pattern) => ({ type: "ula", elements, spacing_wavelengths: 0.5, axis: "y", pattern });
const sweep = (from_deg, to_deg, step_deg) => ({ from_deg, to_deg, step_deg });

const cluster = (azimuth, spread) => ({
  azimuth: { type: "von_mises", mean_deg: azimuth, kappa: 5 },
  zenith: { type: "laplacian", mean_deg: 90, spread_deg: spread },
});

export const laplacian = (azimuthSpread, zenithSpread, azimuth = 0, zenith = 90) => ({
  azimuth: { type: "laplacian", mean_deg: azimuth, spread_deg: azimuthSpread },
  zenith: { type: "laplacian", mean_deg: zenith, spread_deg: zenithSpread },
});

export const LOG_DISTANCE = { loss_at_1m_db: 30.5, exponent: 3.67 };

export const UNIFORM_FIELD = { azimuth: { type: "uniform" }, zenith: { type: "uniform" } };

const paperBs = { array: line(20, beam), spectrum: cluster(120, 7) };
const paperMs = { array: { type: "ula", elements: 20 }, spectrum: cluster(0, 10) };
const ring = (users) => ({ users, min_radius_m: 100, max_radius_m: 250 });

const panelInCdl = {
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
};

export const ANTENNA_PRESETS = {
  "Paper: BS": paperBs,
  "Paper: MS": { array: line(20, { type: "isotropic" }), spectrum: cluster(120, 10) },
  "CDL-C on a 3GPP panel": panelInCdl,
  "Eight beams": { array: line(8, { type: "tr38901" }), spectrum: laplacian(10, 3, 20), beams: { type: "dft" } },
  "Coupled dipoles": {
    array: { ...line(4, { type: "dipole" }), spacing_wavelengths: 0.25, coupling: { model: "half_wave_dipoles" } },
    spectrum: UNIFORM_FIELD,
  },
  "Near field": {
    array: line(64, { type: "isotropic" }),
    spectrum: { ...laplacian(2, 2), distance: { from_wavelengths: 60 } },
  },
};

const movingOnAGrid = {
  delay_profile: { model: "tdl_c", delay_spread_ns: 300 },
  motion: { speed_kmh: 30, carrier_ghz: 3.5 },
  grid: { subcarriers: 96, subcarrier_spacing_khz: 30, symbols: 29, symbol_period_us: 500 },
};

export const LINK_PRESETS = {
  "Paper: link": { ...paperBs, ms: paperMs, ...movingOnAGrid },
  "CDL-C on a 3GPP panel": {
    ...panelInCdl,
    ms: { ...paperMs, array: { type: "ula", elements: 2, polarization: { slants_deg: [0, 90] } } },
    ...movingOnAGrid,
  },
};

export const CELL_PRESETS = {
  "Paper: cell": {
    array: line(60, { ...beam, gain_dbi: 17 }),
    spectrum: cluster(0, 3),
    drop: ring(40),
    sweep: sweep(0, 15, 1),
  },
  "Small cell": {
    array: line(8, { type: "itu_m2135" }),
    spectrum: laplacian(5, 2),
    drop: ring(4),
    sweep: sweep(0, 15, 3),
  },
};

const sectors = {
  array: line(32, { type: "itu_m2135" }),
  spectrum: laplacian(15, 3),
  hexagonal: { rings: 1 },
  drop: { users: 105 },
  pilot_gain_db: -10,
  sweep: sweep(0, 21, 3),
};

export const NETWORK_PRESETS = {
  "Network of 21 sectors": sectors,
  "3GPP urban macro": {
    ...sectors,
    array: line(8, { type: "tr38901", subarray_elements: 8 }),
    scenario: { type: "uma" },
    carrier_ghz: 3.5,
  },
  // The setting of Demir, Björnson and Sanguinetti, "Foundations of User-Centric Cell-Free Massive MIMO".
  "Cell-free uplink": {
    array: line(4, { type: "isotropic" }),
    spectrum: { azimuth: { type: "gaussian", spread_deg: 15 }, zenith: { type: "gaussian", spread_deg: 15 } },
    square: { side_m: 1000, sites: 100 },
    drop: { users: 40, min_distance_m: 0 },
    direction: "uplink",
    precoder: "partial_mmse",
    cooperation: { processing: "central" },
    rate: "estimated",
    pilots: 10,
    path_loss: "log_distance",
    log_distance: LOG_DISTANCE,
    shadowing_std_db: 4,
    shadow_fading_db: 0,
    bs_height_m: 11.5,
    tx_power_dbm: 23,
    ms_tx_power_dbm: 20,
    noise_dbm: -94,
  },
};

const site = (name, x_m, y_m, height_m, firstBearing) =>
  [0, 1, 2].map((index) => ({
    name: `${name} ${index + 1}`,
    x_m,
    y_m,
    height_m,
    bearing_deg: firstBearing - 120 * index,
    mechanical_downtilt_deg: 2,
  }));

/** A made-up table, in the form in which the service reads one. */
const village = {
  task: { part: "table", query: "" },
  sectors: [
    site("Church", 0, 60, 34, 100),
    site("Mill", 430, -170, 22, 150),
    site("Silo", -390, -280, 45, 60),
    site("Pier", 90, 560, 18, 130),
  ].flat(),
  antennas: [],
  read_columns: [],
  ignored_columns: [],
  warnings: [],
};

export const MY_NETWORK_PRESETS = {
  "A made-up village": { files: [{ id: "", name: "A made-up village", read: village, without_file: "standard" }] },
};

/** What a link that names no view stands for where it leaves a block out. */
export const BOARD_START = {
  ...paperBs,
  ms: paperMs,
  drop: ring(12),
  network: { view: "off", rings: 1, site_distance_m: 500, users: 105, pilot_gain_db: -10 },
};
