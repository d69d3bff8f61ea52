// The controls of a spectrum: where the power comes from.

import { get } from "../paths.js";
import { setAside } from "../rules.js";
import { choice, number, optional, slider, types, values } from "./fields.js";

const azimuthMean = slider("mean_deg", "Mean azimuth (°)", -180, 180, 1, "0");
const zenithMean = slider("mean_deg", "Mean zenith (°; 90 is level)", 0, 180, 0.5, "90");
const azimuthSpread = slider("spread_deg", "Azimuth spread σ (°)", 0, 60, 0.5);
const zenithSpread = slider("spread_deg", "Zenith spread σ (°)", 0, 40, 0.25);
const kappa = slider("kappa", "Concentration κ", 0, 100, 0.5);

const azimuth = types(
  "azimuth",
  "Azimuth",
  {
    von_mises: [{ kappa: 5 }, azimuthMean, kappa],
    gaussian: [{ spread_deg: 15 }, azimuthMean, azimuthSpread],
    laplacian: [{ spread_deg: 15 }, azimuthMean, azimuthSpread],
    uniform: [{ width_deg: 120 }, azimuthMean, slider("width_deg", "Azimuth width (°)", 0, 360, 1, "360")],
    cosine: [{ exponent: 4 }, azimuthMean, slider("exponent", "Exponent", 0, 60, 1)],
    point: [{}, azimuthMean],
  },
  "",
  ["mean_deg"],
);

const zenith = types(
  "zenith",
  "Zenith",
  {
    laplacian: [{ spread_deg: 7 }, zenithMean, zenithSpread],
    gaussian: [{ spread_deg: 7 }, zenithMean, zenithSpread],
    uniform: [{ width_deg: 30 }, zenithMean, slider("width_deg", "Zenith width (°)", 0, 180, 1, "180")],
    point: [{}, zenithMean],
    "none (2D)": [undefined],
  },
  "none (2D)",
  ["mean_deg"],
);

export const spectrum = choice(
  "spectrum",
  "Form",
  {
    azimuth: {
      name: "Azimuth and zenith",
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
  (block) => ["azimuth", "cdl", "von_mises_fisher", "clusters", "rays"].find((form) => block?.[form]) ?? "none",
  { shares: (part) => part === "distance" },
);

export const distance = optional(
  "spectrum.distance",
  "Scatterers are in the",
  ["Far field", "Near field"],
  { from_wavelengths: 100 },
  number("from_wavelengths", "Distance (λ)"),
  number("to_wavelengths", "Up to (λ)", "fixed"),
);

/** Returns the rule for the spectrum at a path. Clusters and rays have a distance each, and the other forms have none. */
export const distanceNeedsAngles = (path) => (settings) =>
  !get(settings, `${path}.azimuth`) &&
  setAside(
    { [`${path}.distance`]: undefined },
    "The near field is used only with the form “Azimuth and zenith”, and comes back with it.",
  );
