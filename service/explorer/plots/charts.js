// Numbers as charts. A chart is Plotly's `data` and `layout`, and `rows()`, which gives the same numbers as a table.

import { largest, radians, smallest, steps } from "../numbers.js";

export const COLOUR_SCALE = "Viridis";
const PATTERN_DEPTH_DB = 40; // how far below its peak a pattern is drawn
const LONGEST_LABEL = 18; // characters of a file's name that fit beside an axis; the last ones tell ports apart
const LEVEL_MARGIN_DB = 1; // so that ports which differ only by rounding look equal
const MOST_PORT_TICKS = 4; // three digits each fit under a narrow figure
const SURFACE_RINGS = 60; // smooth to the eye, and quick to turn without a graphics card

/** Plotly reads tags and entities in labels, so a user's text goes through this. */
export function plain(text) {
  const short = text.length > LONGEST_LABEL ? `…${text.slice(1 - LONGEST_LABEL)}` : text;
  return short.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export const PLAIN_EXPONENTS = { exponentformat: "e" }; // a raised exponent needs a style that the page's policy refuses
export const axis = (text, more) => ({ title: { text, standoff: 6 }, ...more });
export const colourBar = (text) => ({
  title: { text, side: "right" },
  thickness: 12,
  outlinewidth: 0,
  ...PLAIN_EXPONENTS,
});
const portTicks = (count, names) =>
  names ? { tickvals: [...names.keys()], ticktext: names.map(plain) } : { dtick: Math.ceil(count / MOST_PORT_TICKS) };
export const TO_SCALE = { scaleanchor: "x" };

/** Each of `series` has a name, x and y, and may have any other attribute of a Plotly scatter trace. */
export const lines = (xLabel, yLabel, series, { xaxis, yaxis } = {}) => ({
  data: series.map((each) => ({ type: "scatter", mode: "lines", ...each })),
  layout: { xaxis: axis(xLabel, xaxis), yaxis: axis(yLabel, yaxis), showlegend: series.length > 1 },
  rows: () => [
    ["series", xLabel, yLabel],
    ...series.flatMap(({ name, x, y }) => x.map((at, index) => [name, at, y[index]])),
  ],
});

export const dots = (xLabel, yLabel, series) =>
  lines(xLabel, yLabel, [{ ...series, mode: "markers" }], { yaxis: TO_SCALE });

/** A level in dB for each port. `names` may be a user's text. */
export const portLevels = (label, y, names) => ({
  data: [{ type: "scatter", mode: "markers", marker: { size: 9 }, y }],
  layout: {
    xaxis: axis("port", { ...portTicks(y.length, names), range: [-0.5, y.length - 0.5] }),
    yaxis: axis(label, {
      range: [Math.max(smallest(y), largest(y) - PATTERN_DEPTH_DB) - LEVEL_MARGIN_DB, largest(y) + LEVEL_MARGIN_DB],
    }),
  },
  rows: () => [["port", label], ...y.map((value, index) => [names?.[index] ?? index, value])],
});

/** `z` has a row for each of `y`, the first at the top. */
export const heatMap = ([xLabel, x], [yLabel, y], [label, z], range = {}) => ({
  data: [
    {
      type: "heatmap",
      x,
      y,
      z,
      ...range,
      colorscale: COLOUR_SCALE,
      colorbar: colourBar(label),
      hovertemplate: `${label}: %{z:.4~g}<br>${yLabel}: %{y}<br>${xLabel}: %{x}<extra></extra>`,
    },
  ],
  layout: { xaxis: axis(xLabel), yaxis: axis(yLabel, { autorange: "reversed" }) },
  rows: () => [[`${label}; down: ${yLabel}; across: ${xLabel}`, ...x], ...z.map((row, index) => [y[index], ...row])],
});

/** A value for each pair of ports. `names` may be a user's text. */
export function portMatrix(label, z, names) {
  const ports = z.map((_, index) => index);
  const { data, layout } = heatMap(["port t", ports], ["port s", ports], [label, z], {
    zmin: 0,
    zmax: largest(z.flat()) || 1,
  });
  for (const name of ["xaxis", "yaxis"]) Object.assign(layout[name], portTicks(z.length, names));
  const heads = names ?? ports;
  return { data, layout, rows: () => [[label, ...heads], ...z.map((row, index) => [heads[index], ...row])] };
}

/** A cut of a pattern, whose `level` is such as "gain (dBi)". `angularaxis` says where its angle starts and how it turns. */
export function polarCut(label, angles, [level, gains], angularaxis, sector) {
  const peak = largest(gains);
  const floor = peak - PATTERN_DEPTH_DB;
  const r = gains.map((gain) => Math.max(gain, floor));
  const hovertemplate = `%{theta}<br>${level}: %{customdata:.2f}<extra></extra>`;
  return {
    data: [{ type: "scatterpolar", mode: "lines", theta: angles, r, customdata: gains, hovertemplate }],
    layout: {
      polar: { sector, angularaxis, radialaxis: { range: [floor, peak + 1], dtick: 10, angle: 90, tickangle: 90 } },
      margin: { t: 34, b: 26, l: 36, r: 36 },
    },
    rows: () => [[label, level], ...angles.map((angle, index) => [angle, gains[index]])],
  };
}

/** Gain over the sphere, with a row for each zenith. */
export function patternMap(azimuths, zeniths, [level, gains]) {
  const zmax = largest(gains.map(largest));
  return heatMap(["azimuth (°)", azimuths], ["zenith (°)", zeniths], [level, gains], {
    zmin: zmax - PATTERN_DEPTH_DB,
    zmax,
  });
}

/** The same as a body, whose radius is the gain in dB above the floor. */
export function patternBody(azimuths, zeniths, [level, gains]) {
  const {
    data: [{ zmin, zmax }],
    rows,
  } = patternMap(azimuths, zeniths, [level, gains]);
  const stride = Math.ceil((zeniths.length - 1) / SURFACE_RINGS);
  const thinned = (list) => [...list.keys()].filter((index) => index % stride === 0);
  const [rings, columns] = [thinned(zeniths), [...thinned(azimuths), 0]];
  const grid = (value) =>
    rings.map((ring) => columns.map((column) => value(gains[ring][column], zeniths[ring], azimuths[column])));
  const along = (share) =>
    grid((gain, zenith, azimuth) => Math.max(gain - zmin, 0) * share(radians(zenith), radians(azimuth)));
  const surface = {
    type: "surface",
    x: along((zenith, azimuth) => Math.sin(zenith) * Math.cos(azimuth)),
    y: along((zenith, azimuth) => Math.sin(zenith) * Math.sin(azimuth)),
    z: along((zenith) => Math.cos(zenith)),
    surfacecolor: grid((gain) => gain),
    text: grid((gain, zenith, azimuth) => `${level}: ${gain.toFixed(2)} at azimuth ${azimuth}°, zenith ${zenith}°`),
    hoverinfo: "text",
    cmin: zmin,
    cmax: zmax,
    colorscale: COLOUR_SCALE,
    colorbar: colourBar(level),
  };
  const bare = (text) => ({ title: { text }, showticklabels: false, range: [-PATTERN_DEPTH_DB, PATTERN_DEPTH_DB] });
  const scene = { xaxis: bare("x"), yaxis: bare("y"), zaxis: bare("z"), aspectmode: "cube", uirevision: "kept" };
  return { data: [surface], layout: { scene, margin: { t: 24, b: 0, l: 0, r: 0 } }, rows };
}

/** The distribution of each of `samples`, which has a `name`, its `values`, and any style of a `line`. */
export function distributions(label, samples, xaxis) {
  const series = samples.map(({ name, values, line }) => ({
    name,
    x: values.toSorted((a, b) => a - b),
    y: steps(values.length, 1 / values.length, 1 / values.length),
    line: { shape: "hv", ...line },
  }));
  return lines(label, "share of users at or below", series, { xaxis, yaxis: { range: [0, 1.02] } });
}
