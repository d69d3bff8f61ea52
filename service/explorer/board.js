// The figures, and their refresh. Each refresh cancels the one before, whose answers are then never drawn.

import { post } from "./api.js";
import { clearMessages, showBeside } from "./controls.js";
import { byId, html, say } from "./dom.js";
import { blank } from "./plots.js";
import { FIGURES, VIEWS } from "./views.js";

const SLOW_MS = 250;
const FIELD_IN_MESSAGE = /\b(?:bs\.)?(?:array|spectrum)\b[\w.]*\w/;

let running = new AbortController();

export function buildFigures() {
  for (const [name, title] of Object.entries(FIGURES)) {
    const progress = html("progress", { hidden: "", "aria-label": `Computing: ${title}` });
    const caption = html("figcaption", {}, title);
    byId("plots").append(html("figure", { id: `figure-${name}` }, caption, progress, blank(), html("p", { class: "message" })));
  }
}

function setWaiting(name, waiting) {
  byId(`figure-${name}`).classList.toggle("waiting", waiting);
  byId(`figure-${name}`).querySelector("progress").hidden = !waiting;
}

async function runView({ draw, figures }, state, signal) {
  const due = new Set(figures);
  const warnings = new Map(); // the latest message of each code
  setTimeout(() => signal.aborted || due.forEach((name) => setWaiting(name, true)), SLOW_MS);

  async function ask(route, body) {
    const result = await post(route, body, signal);
    signal.throwIfAborted();
    for (const { code, message } of result.warnings) {
      if (!showBeside(message.match(FIELD_IN_MESSAGE)?.[0] ?? "", message, "warning")) warnings.set(code, message);
    }
    return result;
  }

  function show(name, content, note = "", kind = warnings.size ? "warning" : "", withWarnings = true) {
    if (name === "summary") return byId("summary").replaceChildren(content);
    const figure = byId(`figure-${name}`);
    figure.querySelector("svg").replaceWith(content);
    say(figure.querySelector(".message"), [note, ...(withWarnings ? warnings.values() : [])].join("\n").trim(), kind);
    setWaiting(name, false);
    due.delete(name);
  }

  /** For a view that draws in steps: the share that is done. */
  function progress(share) {
    for (const name of figures) {
      Object.assign(byId(`figure-${name}`).querySelector("progress"), { value: share, hidden: share >= 1 });
    }
    if (share < 1) failing = figures;
  }

  let failing = due;
  try {
    await draw(state, ask, show, progress);
  } catch (problem) {
    if (signal.aborted) return;
    for (const { field, message } of problem.errors ?? []) showBeside(field, message, "error");
    if (due.has("layout")) show("summary", "");
    for (const name of [...failing]) show(name, blank(), problem.message, "error"); // an old plot would pass for the answer
  }
}

export function refresh(state) {
  running.abort();
  running = new AbortController();
  clearMessages();
  for (const view of VIEWS) {
    const wanted = view.wanted?.(state) ?? true;
    for (const name of view.figures) byId(`figure-${name}`).hidden = !wanted;
    if (wanted) runView(view, structuredClone(state), running.signal);
  }
}
