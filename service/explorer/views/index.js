// The views, one for each job. A view has:
//   title, presets, start   its tab, its starting points, and the state that it opens with
//   needs, blocks           the objects that a state must hold, and all that it may hold. A view without `blocks`
//                           sends whatever else its state holds to the service
//   groups, figures         its fields and its figures' titles
//   simulates               whether its rates can be simulated
//   draw(state, run)        asks the service and fills the figures; see board.js

import { antenna } from "./antenna.js";
import { cell } from "./cell.js";
import { files } from "./files.js";
import { link } from "./link.js";
import { network } from "./network.js";

export const VIEWS = { antenna, files, link, cell, network };
