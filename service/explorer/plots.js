// Line plots and maps, drawn as SVG.

import { svg } from "./dom.js";

const [WIDTH, HEIGHT] = [320, 224];
const BOX = { left: 46, right: 306, top: 20, bottom: 186 };
const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

const short = (value) => String(Number(value.toPrecision(3))).replace("-", "−");
const text = (x, y, content, anchor = "middle", more = {}) => svg("text", { x, y, "text-anchor": anchor, ...more }, content);

/** An axis from `low` to `high` on the pixels `from` to `to`, with round ticks. */
function axis([low, high], from, to, step) {
  if (high - low < 1e-9 * Math.max(1e-300, Math.abs(high)) || high === low) [low, high] = [low - 1, high + 1];
  const rough = (high - low) / 6;
  step ??= [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough);
  const first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
  return { ticks, low, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

export const steps = (count, step, first = 0) => Array.from({ length: count }, (_, index) => first + index * step);

export function extent(values, margin = 0) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return [low - margin * (high - low), high + margin * (high - low)];
}

function frame(box, x, y, xLabel, yLabel) {
  const middle = (box.top + box.bottom) / 2;
  return [
    ...x.ticks.map((tick) => text(x.at(tick), box.bottom + 14, short(tick))),
    ...y.ticks.map((tick) => text(box.left - 5, y.at(tick) + 4, short(tick), "end")),
    svg("rect", { class: "frame", x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top }),
    text((box.left + box.right) / 2, HEIGHT - 6, xLabel),
    text(0, 0, yLabel, "middle", { transform: `translate(${box.left - 35} ${middle}) rotate(-90)` }),
  ];
}

const picture = (label, ...children) =>
  svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label }, ...children);

export const blank = () => picture("No plot");

/** One or two series of {name?, x, y, line = true, dots = false}. A dot tells its value when pointed at. */
export function linePlot({ xLabel, yLabel, xRange, yRange, xStep, series }) {
  const x = axis(xRange ?? extent(series.flatMap((each) => each.x)), BOX.left, BOX.right, xStep);
  const y = axis(yRange ?? extent(series.flatMap((each) => each.y), 0.06), BOX.bottom, BOX.top);
  const grid = [
    ...x.ticks.map((tick) => svg("line", { class: "grid", x1: x.at(tick), x2: x.at(tick), y1: BOX.top, y2: BOX.bottom })),
    ...y.ticks.map((tick) => svg("line", { class: "grid", x1: BOX.left, x2: BOX.right, y1: y.at(tick), y2: y.at(tick) })),
  ];
  const drawn = series.map(({ name, line = true, dots = false, ...data }, index) => {
    const group = svg("g", { class: index ? "second" : "first" });
    const points = data.x.map((value, at) => [value, data.y[at]]);
    const path = svg("polyline", { points: points.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ") });
    if (line) group.append(svg("svg", { width: WIDTH, height: BOX.bottom + 1 }, path)); // clips what falls off the plot
    for (const [a, b] of dots ? points.filter((point) => point[1] >= y.low) : []) {
      const place = { cx: x.at(a), cy: y.at(b), r: points.length > 48 ? 1.7 : 2.6, "data-x": a, "data-y": b };
      group.append(svg("circle", place, svg("title", {}, `${short(a)}, ${b.toPrecision(6)}`)));
    }
    const key = `${dots ? "●" : index ? "┅" : "━"} ${name}`;
    if (name) group.append(text(index ? BOX.right : BOX.left, 13, key, index ? "end" : "start"));
    return group;
  });
  return picture(`${yLabel} against ${xLabel}`, ...grid, ...frame(BOX, x, y, xLabel, yLabel), ...drawn);
}

function colour(share) {
  const place = Math.min(0.9999, Math.max(0, share)) * (VIRIDIS.length - 1);
  const [low, high] = VIRIDIS.slice(Math.floor(place));
  return low.map((value, channel) => Math.round(value + (high[channel] - value) * (place % 1)));
}

/** Rows of shares from 0 to 1, filling a box. */
function bitmap({ left, right, top, bottom }, rows) {
  const canvas = Object.assign(document.createElement("canvas"), { width: rows[0].length, height: rows.length });
  const image = new ImageData(canvas.width, canvas.height);
  rows.flat().forEach((share, pixel) => image.data.set([...colour(share), 255], 4 * pixel));
  canvas.getContext("2d").putImageData(image, 0, 0);
  const place = { x: left, y: top, width: right - left, height: bottom - top };
  return svg("image", { ...place, preserveAspectRatio: "none", href: canvas.toDataURL() });
}

function colourBar(box, low, high, label) {
  const tick = (share) => text(box.right + 24, box.bottom - share * (box.bottom - box.top) + 4, short(low + share * (high - low)), "start");
  const shades = Array.from({ length: 64 }, (_, index) => [1 - index / 63]);
  return [bitmap({ ...box, left: box.right + 10, right: box.right + 20 }, shades), ...[0, 0.5, 1].map(tick), text(WIDTH - 4, 12, label, "end")];
}

const SQUARE = { ...BOX, left: 62, right: 62 + BOX.bottom - BOX.top };

/** A square matrix of values from 0 up. */
export function heatMap(rows, label) {
  const top = Math.max(...rows.map((row) => Math.max(...row))) || 1;
  const [span, step] = [[-0.5, rows.length - 0.5], rows.length < 8 ? 1 : undefined];
  return picture(
    `${label} for each pair of ports`,
    bitmap(SQUARE, rows.map((row) => row.map((value) => value / top))),
    ...frame(SQUARE, axis(span, SQUARE.left, SQUARE.right, step), axis(span, SQUARE.top, SQUARE.bottom, step), "port t", "port s"),
    ...colourBar(SQUARE, 0, top, `${label} (linear)`),
  );
}

/** Gains in dBi with a row for each zenith, over the 40 dB below their peak. */
export function sphereMap(rows) {
  const [box, peak] = [{ ...BOX, right: 258 }, Math.max(...rows.map((row) => Math.max(...row)))];
  const [x, y] = [axis([-180, 180], box.left, box.right, 90), axis([0, 180], box.top, box.bottom, 45)];
  return picture(
    "gain against azimuth and zenith",
    bitmap(box, rows.map((row) => row.map((value) => 1 + (value - peak) / 40))),
    ...frame(box, x, y, "azimuth (°)", "zenith (°)"),
    ...colourBar(box, peak - 40, peak, "gain (dBi)"),
  );
}

/** Sectors as strokes along their bearing, and users as dots that are coloured by their rate. */
export function networkMap(sectors, users, { rates_bits: rates, serving_sectors: serving }, reach) {
  const [x, y] = [axis([-reach, reach], SQUARE.left, SQUARE.right, reach / 1.25), axis([-reach, reach], SQUARE.bottom, SQUARE.top, reach / 1.25)];
  const top = Math.max(...rates) || 1;
  const dots = users.map((user, index) => {
    const place = { cx: x.at(user.x_m), cy: y.at(user.y_m), r: users.length > 300 ? 1.6 : 2.6, "data-y": rates[index] };
    const dot = svg("circle", place, svg("title", {}, `user ${index}, sector ${serving[index]}: ${short(rates[index])} bit/s/Hz`));
    dot.style.color = `rgb(${colour(rates[index] / top)})`;
    return dot;
  });
  const strokes = sectors.map((each) =>
    svg("line", { class: "sector", x2: 8, transform: `translate(${x.at(each.x_m)} ${y.at(each.y_m)}) rotate(${-each.bearing_deg})` }),
  );
  const axes = frame(SQUARE, x, y, "x (m)", "y (m)");
  return picture("sectors, and users by their rate", ...axes, ...dots, ...strokes, ...colourBar(SQUARE, 0, top, "rate (bit/s/Hz)"));
}
