// The controls of how a network serves its users: direction, beams, cooperation, power control and the kind of rate.

import { setAside, standIn } from "../rules.js";
import { choice, number, simulation, slider, standardError, types, values, when } from "./fields.js";
import { nameOf } from "./names.js";

const strongest = number("strongest", "Sectors for each user", "by pilot");
const cooperation = choice(
  "cooperation",
  "Cooperation",
  {
    none: {},
    local: { start: { processing: "local" }, fields: [strongest] },
    central: { start: { processing: "central" }, fields: [strongest] },
  },
  (block) => block?.processing ?? "none",
  { shares: (part) => part === "strongest" },
);

const powerControl = types(
  "power_control",
  "Power control",
  {
    none: [undefined],
    fractional: [{ exponent: -0.5 }, slider("exponent", "Exponent of the mean gain", -1, 1, 0.1)],
    max_min: [{}],
    max_product: [{}],
  },
  "none",
);

export const SCHEME_FIELDS = [
  values("direction", "Direction", ["downlink", "uplink"]),
  values("precoder", "Precoder or combiner", ["rzf", "mr", "mmse", "partial_mmse"]),
  number("regularization", "Regularisation ζ", "auto"),
  cooperation,
  powerControl,
  values("rate", "Kind of rate", ["hardening", "ergodic", "estimated"]),
  number("pilots", "Pilots", "auto"),
  number("pilot_gain_db", "Pilot gain (dB)", "auto"),
  number("ms_tx_power_dbm", "User's power (dBm)", "23"),
];

const isMmse = ({ precoder }) => String(precoder).endsWith("mmse");

const onlyRzfIsRegularised = ({ precoder = "rzf" }) =>
  precoder !== "rzf" && setAside({ regularization: undefined }, "Only RZF uses “Regularisation ζ”.");

const estimatesAreKnownInTheUplink = ({ rate, direction, cooperation }) =>
  rate === "estimated" &&
  (direction !== "uplink" || cooperation?.processing === "local") &&
  standIn(
    { rate: "hardening" },
    "The rate with known estimates needs the uplink and no local cooperation, so the hardening bound is used.",
  );

const hasNoFormula = (settings) =>
  isMmse(settings) ||
  Boolean(settings.cooperation) ||
  settings.beam_scaling === "per_draw" ||
  (settings.rate ?? "hardening") !== "hardening";

/** A simulation that the user did not choose has its own `standard_error_bits`, so that typing one chooses nothing. */
function someSchemesHaveNoFormula(settings) {
  if (settings.simulate || !hasNoFormula(settings)) return undefined;
  const uses = { simulate: { standard_error_bits: settings.standard_error_bits }, is_implied: true };
  return setAside(uses, "This scheme has no formula, so its rates are simulated.");
}

export const SIMULATION_FIELDS = [simulation, when((settings) => settings.is_implied, standardError)];

export const SCHEME_RULES = [onlyRzfIsRegularised, estimatesAreKnownInTheUplink, someSchemesHaveNoFormula];

/** Returns the scheme in a few words, such as "uplink, MMSE, central cooperation, ergodic rate". */
export function describeScheme({
  direction = "downlink",
  precoder = "rzf",
  cooperation,
  power_control: control,
  rate = "hardening",
  pilots,
  pilot_gain_db: pilotGain,
  csi_error: error,
}) {
  const words = [
    direction,
    nameOf(precoder),
    pilots === undefined && pilotGain === undefined && !error && "perfect channel knowledge",
    cooperation && `${cooperation.processing} cooperation`,
    control && `${nameOf(control.type).toLowerCase()} power control`,
    { hardening: "hardening bound", ergodic: "ergodic rate", estimated: "rate with known estimates" }[rate],
  ];
  return words.filter(Boolean).join(", ");
}
