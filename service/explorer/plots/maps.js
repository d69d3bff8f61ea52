// Charts of the ground: a drop's users, and a network's coverage. Charts are as in charts.js.

import { largest, radians, spanOf, steps } from "../numbers.js";
import { COLOUR_SCALE, TO_SCALE, axis, colourBar, plain } from "./charts.js";

const STROKES_ACROSS = 30; // a sector's stroke is this share of the map's width
const LABEL_DISTANCE = 1.15; // in strokes from the site
const LABEL_SIDES = [
  "middle right",
  "top right",
  "top center",
  "top left",
  "middle left",
  "bottom left",
  "bottom center",
  "bottom right",
];
const MOST_LABELS = 60; // more would hide the map; the names then appear under the pointer
const RED_TO_BLUE = [
  [0, "#b2182b"],
  [0.5, "#f7f7f7"],
  [1, "#2166ac"],
];

/** Returns the point that lies `distance` metres from a sector's site along its bearing. */
const ahead = ({ x_m: x, y_m: y, bearing_deg: bearing }, distance) => ({
  x: x + distance * Math.cos(radians(bearing)),
  y: y + distance * Math.sin(radians(bearing)),
});

/** Returns the trace that draws each sector as a stroke from its site along its bearing. */
function strokes(sectors, length, line) {
  const along = (name) => sectors.flatMap((sector) => [ahead(sector, 0)[name], ahead(sector, length)[name], null]);
  return { type: "scatter", mode: "lines", name: "sectors", x: along("x"), y: along("y"), line, hoverinfo: "skip" };
}

/** Users coloured by their rates, among the sectors. */
export function groundMap(sectors, users, rates) {
  const [x, y] = [users.map((user) => user.x_m), users.map((user) => user.y_m)];
  const width = Math.max(...["x_m", "y_m"].map((name) => spanOf([...users, ...sectors].map((each) => each[name]))));
  const marker = {
    size: 8,
    color: rates,
    cmin: 0,
    cmax: largest(rates) || 1,
    colorscale: COLOUR_SCALE,
    colorbar: colourBar("rate (bit/s/Hz)"),
    line: { width: 0.5, color: "grey" },
  };
  const hovertemplate = "%{marker.color:.2f} bit/s/Hz at (%{x:.0f}, %{y:.0f}) m<extra></extra>";
  return {
    data: [
      { type: "scatter", mode: "markers", name: "users", x, y, marker, hovertemplate },
      strokes(sectors, width / STROKES_ACROSS),
    ],
    layout: { xaxis: axis("x (m)"), yaxis: axis("y (m)", TO_SCALE), showlegend: false },
    rows: () => [
      ["kind", "x (m)", "y (m)", "rate (bit/s/Hz)", "bearing (°)"],
      ...rates.map((rate, index) => ["user", x[index], y[index], rate, undefined]),
      ...sectors.map((each) => ["sector", each.x_m, each.y_m, undefined, each.bearing_deg]),
    ],
  };
}

function sectorLabels(sectors, length) {
  const places = sectors.map((sector) => ahead(sector, LABEL_DISTANCE * length));
  return {
    type: "scatter",
    mode: sectors.length > MOST_LABELS ? "none" : "text",
    x: places.map(({ x }) => x),
    y: places.map(({ y }) => y),
    text: sectors.map(({ name }) => plain(name)),
    textposition: sectors.map(({ bearing_deg: bearing }) =>
      LABEL_SIDES.at(Math.round(bearing / 45) % LABEL_SIDES.length),
    ),
    cliponaxis: false,
    textfont: { size: 10, color: "white", shadow: "0 0 2px black, 0 0 2px black, 0 0 2px black" },
    hoverinfo: "skip",
  };
}

/**
 * A value at each point of the grid of an answer of /v1/coverage, whose sectors all have names.
 * `colours` is the `range` of the colour scale, and says if the values are a `change`. `disc` is drawn as a circle.
 */
export function coverageMap(found, [label, values], { range: [zmin, zmax], change }, disc) {
  const { sectors, grid_columns: columns, grid_rows: rows } = found;
  const asGrid = (list) => steps(rows, columns).map((first) => list.slice(first, first + columns));
  const [x, y] = [asGrid(found.x_m)[0], asGrid(found.y_m).map(([first]) => first)];
  const serving = found.serving_sectors.map((index) => sectors[index].name);
  const map = {
    type: "heatmap",
    x,
    y,
    z: asGrid(values),
    text: asGrid(serving.map(plain)),
    zmin,
    zmax,
    colorscale: change ? RED_TO_BLUE : COLOUR_SCALE,
    colorbar: { ...colourBar(label), orientation: "h", y: 0, yref: "container", yanchor: "bottom" }, // leaves the width to the map
    hovertemplate: `%{text}<br>${label}: %{z:.1f}<br>(%{x:.0f}, %{y:.0f}) m<extra></extra>`,
  };
  const length = Math.max(spanOf(x), spanOf(y)) / STROKES_ACROSS;
  const ring = disc
    ? steps(73, 5).map((bearing) =>
        ahead({ x_m: disc.centre_x_m, y_m: disc.centre_y_m, bearing_deg: bearing }, disc.radius_m),
      )
    : [];
  const spanning = (list) => ({ range: [list[0], list.at(-1)], constrain: "domain", showgrid: false, zeroline: false });
  const circle = {
    type: "scatter",
    mode: "lines",
    x: ring.map((each) => each.x),
    y: ring.map((each) => each.y),
    line: { color: "darkorange", width: 1.5, dash: "dash" },
    hoverinfo: "skip",
  };
  return {
    data: [map, strokes(sectors, length, { color: "black", width: 2 }), sectorLabels(sectors, length), circle],
    layout: {
      xaxis: axis("east (m)", spanning(x)),
      yaxis: axis("north (m)", { ...spanning(y), ...TO_SCALE }),
      showlegend: false,
    },
    rows: () => [
      ["x (m)", "y (m)", "serving sector", label],
      ...values.map((value, index) => [found.x_m[index], found.y_m[index], serving[index], value]),
    ],
  };
}

/** Each sector's mechanical downtilt `before` and `after` a search. Its rows are a table for the network's planner. */
export function downtiltChart(before, after) {
  const tilts = (sectors) => sectors.map((sector) => sector.mechanical_downtilt_deg);
  const text = before.map(({ name }) => plain(name));
  const trace = (name, sectors, marker) => ({
    type: "scatter",
    mode: "markers",
    name,
    y: tilts(sectors),
    text,
    marker,
    hovertemplate: "%{text}: %{y}°",
  });
  const ticks =
    before.length > MOST_LABELS
      ? { showticklabels: false }
      : { tickvals: [...text.keys()], ticktext: text, tickangle: -90, tickfont: { size: 9 } };
  const azimuth = ({ bearing_deg: bearing }) => Number(((450 - bearing) % 360).toFixed(6));
  return {
    data: [trace("before", before, { symbol: "circle-open", size: 11 }), trace("after", after, { size: 7 })],
    layout: { xaxis: axis("", { ...ticks, zeroline: false }), yaxis: axis("mechanical downtilt (°)") },
    rows: () => [
      [
        "sector",
        "x (m)",
        "y (m)",
        "azimuth from north (°)",
        "mechanical downtilt before (°)",
        "mechanical downtilt after (°)",
      ],
      ...before.map((sector, index) => [
        sector.name,
        sector.x_m,
        sector.y_m,
        azimuth(sector),
        sector.mechanical_downtilt_deg,
        after[index].mechanical_downtilt_deg,
      ]),
    ],
  };
}
