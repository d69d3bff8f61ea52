// "Take this array to": copies an array into another view, with what that view needs to make sense of it.

import { MHZ_PER_GHZ } from "../files/reading.js";
import { get, set } from "../paths.js";
import { laplacian } from "../presets.js";
import { inEffect } from "../rules.js";

const USER_SPREADS_DEG = [10, 3]; // in azimuth and zenith: within a sector's beam
const BEARING = "array.orientation.bearing_deg";

/** Copies the array of the workspace `from` into the `settings` of another `view`. Returns a line that says what changed. */
export function carry(from, view, settings) {
  // An array from files exists only once the rules have built it. Any other keeps what the rules set aside.
  const { array, spectrum, source, beams } = from.view.drops
    ? inEffect(from.view, from.settings).effective
    : from.settings;
  const bearing = array.orientation?.bearing_deg ?? 0;
  const lines = [`The array is now that of “${from.view.title}”${beams ? ", without its beams" : ""}.`];
  set(settings, "array", array);
  set(settings, "source", source);

  const facingAhead = source?.is_sector && source.peak.azimuth_deg ? -source.peak.azimuth_deg : 0;
  if (!view.placesUsers) {
    set(settings, "spectrum", from.view.placesUsers ? laplacian(...USER_SPREADS_DEG, bearing - facingAhead) : spectrum);
    lines.push(from.view.placesUsers ? "The spectrum is a user in front of it." : "So is its spectrum.");
  } else if (bearing !== facingAhead) {
    set(settings, BEARING, facingAhead);
    lines.push(`Its bearing is ${facingAhead}°, so that it faces the users of its sector.`);
  }
  const carrier = source?.frequency_mhz ? source.frequency_mhz / MHZ_PER_GHZ : array.carrier_ghz;
  if (view.carrier && carrier && carrier !== get(settings, view.carrier)) {
    set(settings, view.carrier, carrier);
    lines.push(`The carrier is its ${carrier} GHz.`);
  }
  return `${lines.join(" ")} The browser's Back button undoes this.`;
}
