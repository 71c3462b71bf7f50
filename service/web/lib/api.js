// Calls the service. Paths are relative, so the page also works under a proxy's prefix.

import { askForKey, currentKey } from "./key.js";
import { queryString } from "./links.js";

const RETRIES = 3;
const LONGEST_PAUSE_SECONDS = 10;

/** An RFC 9457 problem. Status 0 means that the service gave no answer. */
export class Problem extends Error {
  constructor(status, detail, errors) {
    super(detail);
    this.status = status;
    this.errors = errors ?? [{ pointer: "", message: detail }];
  }

  get isPassing() {
    return [0, 429, 502, 503, 504].includes(this.status);
  }
}

/** `path("jobs", id)` is "v1/jobs/<id>". */
export const path = (...parts) => ["v1", ...parts.map(encodeURIComponent)].join("/");

export const absolute = (relative) => new URL(relative, document.baseURI).href;

export function pause(seconds, signal) {
  return new Promise((resolve) => setTimeout(resolve, 1000 * seconds))
    .then(() => signal?.throwIfAborted());
}

async function send(url, method, body, signal) {
  const headers = {};
  if (currentKey()) headers.Authorization = `Bearer ${currentKey()}`;
  const isFile = body instanceof Blob;
  if (body != null) headers["Content-Type"] = isFile ? "application/octet-stream" : "application/json";
  const text = body == null || isFile || typeof body === "string" ? body : JSON.stringify(body);
  try {
    return await fetch(url, { method, headers, body: text, signal });
  } catch {
    signal?.throwIfAborted();
    throw new Problem(0, "the service does not answer");
  }
}

function whyAKey(status) {
  if (!currentKey()) return "This service needs a key for that.";
  return status === 401 ? "The service does not accept this key." : "This key may not do that.";
}

/**
 * A successful response, or a thrown `Problem`. `body` is a value, JSON text or a file.
 * A request that the user did not ask for is `quiet`: it never opens the key dialog.
 */
export async function request(method, where, { query, body, signal, quiet } = {}) {
  for (let retries = 0; ; ) {
    const key = currentKey();
    const response = await send(where + queryString(query), method, body, signal);
    if (response.ok) return response;
    const { status, statusText, headers } = response;
    const problem = await response.json().catch(() => ({}));
    signal?.throwIfAborted();
    const wait = Number(headers.get("Retry-After"));
    if (status === 401 || (status === 403 && key)) {
      if (key !== currentKey() || (!quiet && (await askForKey(whyAKey(status))))) continue;
    } else if (wait > 0 && wait <= LONGEST_PAUSE_SECONDS && retries++ < RETRIES) {
      await pause(wait, signal);
      continue;
    }
    throw new Problem(status, problem.detail ?? `${status} ${statusText}`, problem.errors);
  }
}

const json = (method) => async (where, options) => (await request(method, where, options)).json();
export const get = json("GET");
export const post = json("POST");
export const cancel = json("DELETE");

export const hasEnded = ({ status }) => status !== "queued" && status !== "running";

/**
 * Follows a job, a batch or a hunt to its end, and returns it. `show(state, trouble)` sees each state;
 * `trouble` is the problem while the service is away.
 */
export async function follow(where, state, signal, show) {
  let trouble = null;
  for (show(state, trouble); !hasEnded(state); show(state, trouble)) {
    const spacing = pause(0.5); // a busy service answers at once instead of waiting
    try {
      state = await get(where, { query: { wait: 1 }, signal });
      trouble = null;
    } catch (error) {
      if (!error.isPassing) throw error;
      trouble = error;
    }
    if (!hasEnded(state)) await spacing;
  }
  return state;
}

/** A ring's description, from its name or its tables. */
export function describeRing(ring, signal) {
  return typeof ring === "string"
    ? get(path("rings", ring), { signal })
    : post(path("rings"), { body: ring, signal, quiet: true });
}
