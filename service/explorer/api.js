// Calls to the service.

const KEY = "mimocorr-key";

export const hasKey = () => sessionStorage.getItem(KEY) !== null;
export const useKey = (key) => sessionStorage.setItem(KEY, key);

/** A refusal, or a failure to reach the service, as a list of {field, message}. */
export class Problem extends Error {
  constructor(errors) {
    super(errors.map(({ field, message }) => (field ? `${field}: ${message}` : message)).join("\n"));
    this.errors = errors;
  }
}

/** POST a file or JSON, waiting and trying again a few times while the service is busy. */
export async function send(route, body, signal) {
  const headers = hasKey() ? { Authorization: `Bearer ${sessionStorage.getItem(KEY)}` } : {};
  if (!(body instanceof Blob)) [body, headers["Content-Type"]] = [JSON.stringify(body), "application/json"];
  for (let attempt = 0; ; attempt++) {
    const reply = await fetch(`v1/${route}`, { method: "POST", headers, body, signal }).catch(() => {
      throw new Problem([{ field: "", message: "The service cannot be reached." }]);
    });
    if (reply.ok) return reply;
    if (reply.status === 503 && attempt < 3) {
      await new Promise((resume) => setTimeout(resume, 1000 * (Number(reply.headers.get("Retry-After")) || 1)));
      continue;
    }
    if (reply.status === 401) dispatchEvent(new Event("keywanted"));
    const problem = await reply.json().catch(() => ({}));
    throw new Problem(problem.errors ?? [{ field: "", message: `The service answered ${reply.status}.` }]);
  }
}

export const post = async (route, body, signal) => (await send(route, body, signal)).json();
