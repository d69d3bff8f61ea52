// The views, one for each job. A view has:
//   title, presets, start   its tab, its starting points, and the settings that it opens with
//   needs, blocks           the objects that its settings must hold, and all that they may hold. A view without `blocks`
//                           sends whatever else its settings hold to the service
//   rules                   which settings are in effect; see rules.js
//   groups(settings)        its fields, in lists by title; see forms/fields.js
//   figures                 its figures' titles by name
//   draw(settings, run)     asks the service and fills the figures; see run.js
// It may also have:
//   controlOf(field, settings)   the id of the control for a field of a request, where the two differ
//   placesUsers, carrier         whether it drops its own users, and the path of its carrier; see carry.js
//   drops                        for a view of the user's files: its texts, `add(workspace, files)` and `areAwaited(settings)`
//   facts(settings)              what many of its rules need. It is found once, and added to the settings in effect
//   upgraded(settings)           the settings of an earlier release's link in their present form
//   shared(settings)             the part of its settings that goes into a link
//   largeFigures                 whether its figures are maps that need room

import { antenna } from "./antenna.js";
import { cell } from "./cell.js";
import { antennaFiles } from "./files.js";
import { link } from "./link.js";
import { myNetwork } from "./my-network.js";
import { network } from "./network.js";

export const VIEWS = { antenna, files: antennaFiles, link, cell, network, "my-network": myNetwork };
