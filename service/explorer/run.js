// A run: the requests for one state of a view, and everything that the page shows of their answers.
//
// A new run first takes away the results of the one before, and that one's late answers are never shown. So a headline,
// a csv file or a request on the page always belongs to the present settings.

import { Problem, Refusal, post } from "./api.js";
import { button, byId, html, say } from "./dom.js";
import { unreadableNumbers } from "./forms/controls.js";
import { clearMarks, mark, reveal } from "./forms/form.js";
import { oneOfEachKind } from "./messages/warnings.js";
import { placedError, placedWarning, titleOf } from "./messages/wording.js";
import { offerRequests } from "./request.js";
import { amend, change } from "./state.js";

const GATHER_MS = 120; // gathers the steps of a moving slider into one run
const SLOW_MS = 300; // work that ends sooner shows no progress, so that a moving slider does not flicker
const BIAS_CODES = ["equivalent_biased", "small_system", "line_of_sight_fades"]; // what a simulation cures

/** What a view's `draw(settings, run)` works with. */
export class Run {
  #controller = new AbortController();
  #warnings = new Map();
  #view;
  #settings;
  #controls;
  #figures;
  #due;

  /** `settings` are those in effect, `figures` a map by name, and `kept` the curve that the user kept. */
  constructor({ view, settings, controls, figures, kept }) {
    [this.#view, this.#settings, this.#controls, this.#figures] = [view, settings, controls, figures];
    this.#due = new Set(figures.values());
    this.kept = kept;
  }

  async #post(route, body, form) {
    const { content } = await post(route, body, form, this.#controller.signal);
    this.#controller.signal.throwIfAborted();
    return content;
  }

  /** Returns the answer of a route. Its warnings are shown, unless the view passes `warn: false` to choose among them. */
  async ask(route, body, { warn = true } = {}) {
    const result = await this.#post(route, body, "json");
    if (warn) this.warn(result.warnings);
    return result;
  }

  /** Returns the bytes of a route that answers with a file. */
  askForFile = (route, body) => this.#post(route, body, "arrayBuffer");

  /** Returns the sentences of some warnings, one for each kind. */
  worded = (warnings) => oneOfEachKind(warnings).map((warning) => this.#placedWarning(warning).text);

  /** Shows `warnings` above the plots. They replace those that were shown before under the same `source`. */
  warn(warnings, source = Symbol()) {
    const all = [...this.#warnings.set(source, warnings).values()].flat();
    byId("warnings").replaceChildren(...this.worded(all).map((text) => html("p", { class: "message warning" }, text)));
    for (const { control, text } of warnings.map(this.#placedWarning)) if (control) mark(control.id, text, "warning");
    const canSimulate = this.#control("simulate") && !this.#settings.simulate;
    if (canSimulate && all.some(({ code }) => BIAS_CODES.includes(code))) {
      this.offerChoice("simulate-now", "Simulate the rates", "simulate", "on");
    }
  }

  /** Fills a figure. With no chart it is left empty, and the note says why. */
  show(name, chart, note) {
    this.#figures.get(name).show(chart, note);
    this.#due.delete(this.#figures.get(name));
  }

  /** Hides figures that mean nothing for these settings. */
  omit(...names) {
    for (const name of names) {
      this.show(name);
      this.#figures.get(name).node.hidden = true;
    }
  }

  summary(text) {
    byId("summary").textContent = text;
  }

  progress(done, total, what) {
    Object.assign(byId("progress"), { max: total, value: done });
    byId("progress-text").textContent = `${done} of ${total} ${what}`;
  }

  /** Adds a button above the plots, unless it is there already. */
  offerAction(id, title, onClick) {
    if (!byId(id)) byId("actions").append(button(title, onClick, { id }));
  }

  /** The same, for a button that applies `edit(workspace)`. */
  offerEdit(id, title, edit) {
    this.offerAction(id, title, () => change(edit));
  }

  /** The same, for a button that chooses an `option` in the list with the id `list`. */
  offerChoice(id, title, list, option) {
    this.offerEdit(id, title, (workspace) => this.#control(list).edit(workspace, option));
  }

  /** Gives the requests to the panel below the plots; see request.js. */
  offerRequests(requests) {
    offerRequests(requests, (errors) => errors.map((error) => this.#line(this.#placedError(error))).join("\n"));
  }

  /** Writes what was read from the user's files into the settings. A new run then takes the place of this one. */
  amend(edit) {
    this.#controller.signal.throwIfAborted();
    amend(edit);
  }

  #control = (id) => this.#controls.find((control) => control.id === id);
  #placedWarning = (warning) => placedWarning(warning, this.#view, this.#settings, this.#controls);
  #placedError = (error) => placedError(error, this.#view, this.#settings, this.#controls);
  #line = ({ control, text }) => (control ? `Check ${titleOf(control)}, under “${control.group}”. ${text}` : text);

  /** Figures that were not reached are emptied, since an old plot would pass for the answer. */
  #end() {
    this.abort();
    for (const figure of this.#due) figure.show();
    byId("working").hidden = true;
    byId("plots").setAttribute("aria-busy", "false");
  }

  #fail(problem) {
    const errors =
      problem instanceof Problem
        ? problem.errors
        : [{ field: "", message: `This cannot be drawn: ${problem.message}` }];
    const places = errors.map(this.#placedError);
    const marked = places.filter(({ control }) => control);
    for (const { control, text } of marked.toReversed()) mark(control.id, text, "error");
    say(byId("status"), places.map(this.#line).join("\n"), "error");
    Object.assign(byId("reveal"), { hidden: !marked.length, onclick: () => reveal(marked[0].control.id) });
    Object.assign(byId("resume"), { hidden: problem instanceof Refusal, textContent: "Try again" });
    this.#end();
  }

  #withdrawOldResults() {
    for (const id of ["summary", "warnings", "actions", "status"]) byId(id).replaceChildren();
    for (const id of ["reveal", "resume"]) byId(id).hidden = true;
    for (const figure of this.#figures.values()) figure.outdate();
    clearMarks();
    offerRequests([]);
    byId("progress").removeAttribute("value");
    byId("progress-text").textContent = "Computing…";
    byId("plots").setAttribute("aria-busy", "true");
  }

  #showWaiting() {
    if (this.#controller.signal.aborted) return;
    byId("working").hidden = false;
    for (const figure of this.#due) figure.dim();
  }

  async start() {
    const { signal } = this.#controller;
    this.#withdrawOldResults();
    setTimeout(() => this.#showWaiting(), GATHER_MS + SLOW_MS);
    try {
      await new Promise((resume) => setTimeout(resume, GATHER_MS));
      signal.throwIfAborted();
      const unreadable = unreadableNumbers(this.#controls);
      if (unreadable.length) throw new Refusal(unreadable);
      await this.#view.draw(this.#settings, this);
      if (!signal.aborted) this.#end();
    } catch (problem) {
      if (!signal.aborted) this.#fail(problem);
    }
  }

  abort() {
    this.#controller.abort();
  }

  /** The focus goes to the line that says so, and not to "Start again", which a second press would set off. */
  cancel() {
    this.#end();
    say(byId("status"), "Cancelled. The plots show what had arrived.");
    Object.assign(byId("resume"), { hidden: false, textContent: "Start again" });
    byId("status").focus();
  }
}
