// The current view's figures, and the run that fills them. A new run ends the one before, whose answers are never drawn.

import { Problem, post } from "./api.js";
import { button, byId, html, say } from "./dom.js";
import { clearMessages, showBeside, unreadableNumbers } from "./forms/messages.js";
import { Figure } from "./plots/figure.js";
import { offerRequests } from "./request.js";

const SLOW_MS = 300; // work that ends sooner shows no progress, so that a moving slider does not flicker
const FIELD_IN_MESSAGE = /\b(?:bs\.)?(?:array|spectrum)\.[\w.]*\w/;
const BIAS_CODES = ["equivalent_biased", "small_system", "line_of_sight_fades"]; // what a simulation cures

let figures = new Map();
let current;

/** What a view's `draw(state, run)` works with. */
class Run {
  #controller = new AbortController();
  #due = new Set(figures.values());
  #warnings = new Map();
  #simulate;

  constructor(simulate) {
    this.#simulate = simulate;
  }

  /** The answer of a route. Its warnings are shown, unless the view passes `warn: false` to choose among them. */
  async ask(route, body, { warn = true } = {}) {
    const result = await post(route, body, this.#controller.signal);
    this.#controller.signal.throwIfAborted();
    if (warn) this.warn(result.warnings);
    return result;
  }

  /** The latest of each code is kept. */
  warn(warnings) {
    for (const { code, message } of warnings) {
      if (!showBeside(message.match(FIELD_IN_MESSAGE)?.[0] ?? "", message, "warning")) this.#warnings.set(code, message);
    }
    const lines = [...this.#warnings.values()].map((message) => html("p", { class: "message warning" }, message));
    const curable = this.#simulate && BIAS_CODES.some((code) => this.#warnings.has(code));
    const offered = byId("simulate-now") ?? button("Simulate the rates", () => current.#simulate(), { id: "simulate-now" });
    byId("warnings").replaceChildren(...lines, ...(curable ? [offered] : []));
  }

  show(name, chart, note) {
    figures.get(name).show(chart, note);
    this.#due.delete(figures.get(name));
  }

  /** For a figure that means nothing for this state. */
  omit(name) {
    this.show(name);
    figures.get(name).node.hidden = true;
  }

  summary(text) {
    byId("summary").textContent = text;
  }

  progress(done, total, what) {
    Object.assign(byId("progress"), { max: total, value: done });
    byId("progress-text").textContent = `${done} of ${total} ${what}`;
  }

  abort() {
    this.#controller.abort();
  }

  /** Figures that were not reached are emptied, since an old plot would pass for the answer. */
  end(status = "", kind = "") {
    this.abort();
    if (this.#due.size === figures.size) this.summary("");
    for (const figure of this.#due) figure.show();
    say(byId("status"), status, kind);
    byId("working").hidden = true;
    byId("plots").setAttribute("aria-busy", "false");
  }

  async start(view, state) {
    const { signal } = this.#controller;
    setTimeout(() => {
      if (signal.aborted) return;
      byId("working").hidden = false;
      for (const figure of this.#due) figure.node.classList.add("stale");
    }, SLOW_MS);
    try {
      const unreadable = unreadableNumbers();
      if (unreadable.length) throw new Problem(unreadable);
      await view.draw(state, this);
      this.end();
    } catch (problem) {
      if (signal.aborted) return;
      const errors = problem.errors ?? [{ field: "", message: `This cannot be drawn: ${problem.message}` }];
      const homeless = errors.filter(({ field, message }) => !showBeside(field, message, "error"));
      if (homeless.length) this.end(new Problem(homeless).message, "error");
      else this.end("Mend the marked field to see the plots.");
    }
  }
}

/** Ends the run, which belongs to a state that is gone. */
export function markOutdated() {
  current?.abort();
  byId("plots").setAttribute("aria-busy", "true");
}

export function buildFigures(titles) {
  for (const figure of figures.values()) figure.show();
  figures = new Map(Object.entries(titles).map(([name, title]) => [name, new Figure(name, title)]));
  byId("plots").replaceChildren(...[...figures.values()].map((figure) => figure.node));
  for (const id of ["summary", "warnings"]) byId(id).replaceChildren();
}

/** `simulate()` turns the simulation on. It is left out where there is none to turn on. */
export function refresh(view, state, simulate) {
  markOutdated();
  clearMessages();
  offerRequests([]);
  say(byId("status"), "");
  byId("warnings").replaceChildren();
  byId("resume").hidden = true;
  byId("progress").removeAttribute("value");
  byId("progress-text").textContent = "Computing…";
  current = new Run(simulate);
  current.start(view, structuredClone(state));
}

byId("cancel").addEventListener("click", () => {
  current.end("Cancelled. The plots show what had arrived.");
  byId("resume").hidden = false;
  byId("resume").focus();
});

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => figures.forEach((figure) => figure.draw()));
