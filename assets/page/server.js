// Requests to the routes under api/.
import { sleep } from "../player/helpers.js";
import { showCompiling } from "./compiling.js";

/**
 * @typedef {object} Options
 * @property {AbortSignal} [signal]
 * @property {() => void} [onRetry]
 * @property {(share: number) => void} [onCompiling] in place of the page's notice
 * @property {(share: number) => void} [onProgress] while the answer is in the server's queue
 * @property {boolean} [givesUp]
 */

export const NO_ANSWER = "The server does not answer. Try that again when it is back.";
const QUEUED = 202;
const QUEUED_MILLISECONDS = 200;
const MOST_TABLES = 12;
/** @type {Map<string, [route: string, file: Blob]>} how to send each table again, by its name */
const tables = new Map();

/**
 * Posts until the server answers. A refusal is thrown as an Error with the server's message.
 * @param {string} route
 * @param {object} body
 * @param {Options} options with `givesUp`, a server that is down is an Error too
 * @returns {Promise<Response>}
 */
export async function post(
  route,
  body,
  { signal, onRetry, onCompiling, onProgress, givesUp } = {},
) {
  let failures = 0;
  let losses = 0;
  for (let attempt = 0; ; attempt++) {
    const reply = await postUntilDone(route, body, attempt, {
      signal,
      onCompiling,
      onProgress,
    }).catch(() => null);
    signal?.throwIfAborted();
    if (reply?.ok) return reply;
    if (reply && reply.status < 500 && ![408, 429].includes(reply.status)) {
      const refusal = await reply.json().catch(() => ({}));
      if (await uploadAgain(refusal.missing)) continue;
      throw new Error(refusal.error ?? `The server refused this (status ${reply.status}).`);
    }
    if (reply?.status === 500 && ++failures > 5) {
      throw new Error("The server failed on this. Its log says why.");
    }
    const isLost = !reply || [502, 504].includes(reply.status);
    if (givesUp && isLost && ++losses > 2) throw new Error(NO_ANSWER);
    onRetry?.();
    await sleep(Math.min(150 * 2 ** attempt, 2000));
  }
}

/** @type {import("../player/run.js").FetchChunk} */
export const fetchChunk = async (request, options) =>
  (await post("chunk", request, options)).json();

/**
 * Asks again for as long as the server says "not yet". Queued work stops soon after we do.
 * @type {(route: string, body: object, attempt: number, options: Options) => Promise<Response>}
 */
async function postUntilDone(route, body, attempt, { signal, onCompiling, onProgress }) {
  try {
    for (;;) {
      const reply = await postOnce(route, body, attempt, signal);
      if (reply.status !== QUEUED) return reply;
      const { share, compiling } = await reply.json();
      signal?.throwIfAborted();
      if (compiling && onCompiling) onCompiling(share);
      else showCompiling(body, compiling ? share : null);
      if (!compiling) onProgress?.(share);
      await sleep(QUEUED_MILLISECONDS);
    }
  } finally {
    showCompiling(body, null);
  }
}

/**
 * The reply is read to its end here, so that one which breaks off counts as lost.
 * @type {(route: string, body: object, attempt: number, signal?: AbortSignal) => Promise<Response>}
 */
async function postOnce(route, body, attempt, signal) {
  const isFile = body instanceof Blob;
  const request = new AbortController();
  const abort = () => request.abort();
  const timer = setTimeout(abort, isFile ? 300e3 : 20e3 * (attempt + 1));
  signal?.throwIfAborted();
  signal?.addEventListener("abort", abort);
  try {
    const reply = await fetch(`${document.body.dataset.api}${route}`, {
      method: "POST",
      headers: { Prefer: "respond-async" },
      body: isFile ? body : JSON.stringify(body),
      signal: request.signal,
    });
    return new Response(await reply.blob(), reply);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

/** @type {(route: string, file: Blob, options: Options) => Promise<Upload>} */
export async function upload(route, file, options) {
  /** @type {Upload} */
  const answer = await (await post(route, file, options)).json();
  const readings = "choices" in answer ? answer.choices : [answer];
  const texts = readings.flatMap(({ fields }) => Object.values(fields));
  for (const name of texts.filter((text) => text.startsWith("table:"))) {
    tables.delete(name);
    tables.set(name, [route, file]);
    if (tables.size > MOST_TABLES) tables.delete([...tables.keys()][0]);
  }
  return answer;
}

/**
 * Uploads again a table that the server has lost. Says whether that worked.
 * @param {string | null | undefined} name
 */
export async function uploadAgain(name) {
  const request = tables.get(name ?? "");
  return request ? post(...request).then(Boolean, () => false) : false;
}
