// A figure on the page: its title, a chart drawn by Plotly in the page's colours, a note, and its csv file.

import { button, html, say } from "../dom.js";
import { save } from "../save.js";
import { PLAIN_EXPONENTS } from "./charts.js";
import { csvFile } from "./csv.js";

/** Plotly's own default offers a button that uploads the chart to its cloud. */
const CONFIG = {
  showSendToCloud: false,
  displayNotifier: false, // its notes would cover Cancel
  displaylogo: false,
  typesetMath: false,
  modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d", "resetCameraLastSave3d"],
};

/** The style sheet's colours, which follow the system's dark mode. */
function template() {
  const style = getComputedStyle(document.documentElement);
  const colour = (name) => style.getPropertyValue(`--${name}`).trim();
  const grid = { gridcolor: colour("line"), linecolor: colour("edge") };
  const axis = { ...grid, zerolinecolor: colour("line"), automargin: true, ...PLAIN_EXPONENTS };
  return {
    layout: {
      paper_bgcolor: colour("card"),
      plot_bgcolor: colour("card"),
      font: { family: style.fontFamily, size: 11, color: colour("soft") },
      colorway: ["blue", "orange", "green", "purple", "red", "teal", "olive", "soft"].map(colour),
      margin: { t: 28, r: 10, b: 40, l: 48 },
      legend: { orientation: "h", x: 0, y: 0, yref: "container", yanchor: "bottom" }, // the toolbar is at the top
      modebar: { bgcolor: colour("card"), color: colour("edge"), activecolor: colour("blue") },
      xaxis: axis,
      yaxis: axis,
      polar: { bgcolor: colour("card"), angularaxis: grid, radialaxis: grid },
      scene: { xaxis: grid, yaxis: grid, zaxis: grid },
    },
  };
}

export class Figure {
  constructor(name, title) {
    this.name = name;
    this.plot = html("div", { class: "plot" });
    // Plotly would take a swipe for a zoom. Without the touches, the page scrolls, and a tap still shows a value.
    for (const type of ["touchstart", "touchmove", "touchend"]) {
      this.plot.addEventListener(type, (event) => event.stopPropagation(), { capture: true, passive: true });
    }
    // A figure's width changes with the window, and also when other figures come and go.
    new ResizeObserver(
      () => this.chart && this.plot.offsetWidth && Plotly.relayout(this.plot, { autosize: true }),
    ).observe(this.plot);
    this.note = html("p", { class: "message" });
    const saveCsv = () => save(`${name}.csv`, csvFile(this.chart.rows()));
    this.csv = button("csv", saveCsv, { disabled: "", "aria-label": `Save as csv: ${title}` });
    this.node = html("figure", { id: `figure-${name}` }, html("figcaption", {}, title, this.csv), this.plot, this.note);
  }

  /** With no chart, the figure is left empty. */
  show(chart, note = "") {
    this.chart = chart;
    this.csv.disabled = !chart;
    this.node.hidden = false;
    this.node.classList.remove("outdated", "dimmed");
    say(this.note, note);
    this.draw();
  }

  /** The chart belongs to settings that are gone. It stays until the next one arrives, but cannot be saved. */
  outdate() {
    this.csv.disabled = true;
    this.node.classList.add("outdated");
  }

  dim() {
    this.node.classList.add("dimmed");
  }

  draw() {
    if (!this.chart) return Plotly.purge(this.plot);
    const layout = { ...structuredClone(this.chart.layout), template: template() };
    Plotly.react(this.plot, this.chart.data, layout, {
      ...CONFIG,
      toImageButtonOptions: { filename: this.name, scale: 3 },
    });
  }
}
