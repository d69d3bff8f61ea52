// Calls to the service.

import { authorization, askForKey } from "./key.js";

const MOST_WAITS = 3; // for a busy service, before the user is told
const REFUSALS = [400, 413, 422]; // the statuses that say that the same request would fail again

/** A request has no answer. Each of the `errors` has a `field`, which may be empty, and a `message`. */
export class Problem extends Error {
  constructor(errors) {
    super(errors.map(({ message }) => message).join("\n"));
    this.errors = errors;
  }
}

/** The request itself is at fault, so there is no use in trying it again. */
export class Refusal extends Problem {}

export const refusal = (field, message) => new Refusal([{ field, message }]);
const failure = (message) => new Problem([{ field: "", message }]);

async function problemOf(reply) {
  if (reply.status === 401) {
    askForKey();
    return failure("The service needs an API key. Type it at the top of the page.");
  }
  const { errors } = await reply.json().catch(() => ({}));
  if (!errors) return failure(`The service did not answer; the server in front of it says ${reply.status}.`);
  return REFUSALS.includes(reply.status) ? new Refusal(errors) : failure(`The service failed: ${errors[0].message}.`);
}

/** Posts a file or JSON. Returns the reply's `headers`, and its `content` as `form` says: "json", "blob" or "arrayBuffer". */
export async function post(route, body, form, signal) {
  const headers = authorization();
  if (!(body instanceof Blob)) [body, headers["Content-Type"]] = [JSON.stringify(body), "application/json"];
  for (let waits = 0; ; waits++) {
    const reply = await fetch(`v1/${route}`, { method: "POST", headers, body, signal }).catch(() => {
      throw failure("The service cannot be reached.");
    });
    if (reply.ok) {
      const content = await reply[form]().catch(() => Promise.reject(failure("The answer was cut off.")));
      return { headers: reply.headers, content };
    }
    if (reply.status !== 503 || waits === MOST_WAITS) throw await problemOf(reply);
    await new Promise((resume) => setTimeout(resume, 1000 * (Number(reply.headers.get("Retry-After")) || 1)));
  }
}
