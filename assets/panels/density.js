// The limit density at the time on the screen, fetched one curve at a time.

import { post } from "../page/server.js";
import { messageOf, same, sleep } from "../player/helpers.js";
import { LatestOnly } from "../player/latest-only.js";

/** @typedef {{fields: Fields, t: number, low: number, high: number, isDragging?: boolean}} Query */

const LEAST_PAUSE_MILLISECONDS = 40;
const MOST_PAUSE_MILLISECONDS = 500;
const MOST_LAG = 0.15; // of the time on the screen
export const COMPUTED =
  "The limit density is computed, and not a formula: to about 2% of its peak, away from its edges.";

export const density = {
  /** @type {Query | null} */
  query: null,
  /** @type {(Query & Curve) | null} */
  curve: null,
  problem: "",
  changed() {},

  /**
   * @param {Query} query
   * @param {() => void} changed
   */
  follow(query, changed) {
    if (same(query, this.query)) return;
    const isSameModel = same(query.fields, this.query?.fields);
    const willFail = this.problem && isSameModel && query.t >= refusedAt;
    if (!isSameModel) computing?.abort();
    Object.assign(this, { query, changed });
    if (!willFail) requests.submit(query);
  },

  /**
   * The latest curve of this model. While the run plays, it is a few frames behind. A computed
   * one can be much further behind, and is then withheld.
   * @param {Fields} fields
   */
  of(fields) {
    const { curve, query } = this;
    if (!curve || !query || !same(fields, curve.fields)) return null;
    return curve.isComputed && Math.abs(curve.t - query.t) > MOST_LAG * query.t ? null : curve;
  },

  /** @param {Fields} fields */
  notes(fields) {
    const curve = same(fields, this.curve?.fields) ? this.curve : null;
    if ((computing || curve) && !this.of(fields)) return ["Computing the limit density…"];
    return [this.problem, curve?.isComputed ? COMPUTED : "", curve?.doubt ?? ""];
  },

  /** @type {(fields: Fields) => Density[]} */
  latest(fields) {
    const curve = this.of(fields);
    return curve ? [{ t: curve.t, curve }] : [];
  },
};

/** @type {(query: Query, options?: Parameters<typeof post>[2]) => Promise<{curve: (Query & Curve) | null, problem: string, mayPass: boolean}>} */
export async function fetchDensity(query, options) {
  const { values, isEquilibrium, isComputed, doubt, needs, mayPass, problem } = await post(
    "density",
    query,
    options,
  ).then(
    (reply) => reply.json(),
    (error) => ({ problem: messageOf(error) }),
  );
  return {
    curve: values ? { ...query, values, isEquilibrium, isComputed, doubt } : null,
    problem: needs ? `The limit density needs ${needs}.` : (problem ?? ""),
    mayPass,
  };
}

let refusedAt = 0; // the time at which the law was last refused for good
/** @type {AbortController | null} */
let computing = null; // ends a request that the server could not answer at once

/** @type {LatestOnly<Query>} */
const requests = new LatestOnly(async (query) => {
  const began = performance.now();
  const request = new AbortController();
  const onProgress = () => {
    computing = request;
    if (!same(query.fields, density.query?.fields)) request.abort();
    density.changed();
  };
  const { mayPass, ...answer } = await fetchDensity(query, { signal: request.signal, onProgress });
  computing = null;
  if (request.signal.aborted) return;
  Object.assign(density, answer);
  refusedAt = mayPass ? Infinity : query.t;
  density.changed();
  // On a busy server, leave time for the runs themselves.
  const pause = Math.min(2 * (performance.now() - began), MOST_PAUSE_MILLISECONDS);
  await sleep(Math.max(LEAST_PAUSE_MILLISECONDS, pause));
});
