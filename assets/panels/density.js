// The limit density at the time on the screen, fetched one curve at a time.

import { post } from "../page/server.js";
import { messageOf, same, sleep } from "../player/helpers.js";
import { LatestOnly } from "../player/latest-only.js";

/** @typedef {{fields: Fields, t: number, low: number, high: number}} Query */

const LEAST_PAUSE_MILLISECONDS = 40;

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
    const willFail = this.problem && same(query.fields, this.query?.fields) && query.t >= refusedAt;
    Object.assign(this, { query, changed });
    if (!willFail) requests.submit(query);
  },

  /**
   * The latest curve of this model. While the run plays, it is a few frames behind.
   * @param {Fields} fields
   */
  of(fields) {
    return same(fields, this.curve?.fields) ? this.curve : null;
  },

  /** @type {(fields: Fields) => Density[]} */
  latest(fields) {
    const curve = this.of(fields);
    return curve ? [{ t: curve.t, curve }] : [];
  },
};

/** @type {(query: Query, options?: {givesUp: boolean}) => Promise<{curve: (Query & Curve) | null, problem: string}>} */
export async function fetchDensity(query, options) {
  const { values, isEquilibrium, doubt, needs, problem } = await post(
    "density",
    query,
    options,
  ).then(
    (reply) => reply.json(),
    (error) => ({ problem: messageOf(error) }),
  );
  return {
    curve: values ? { ...query, values, isEquilibrium, doubt } : null,
    problem: needs ? `The limit density needs ${needs}.` : (problem ?? ""),
  };
}

let refusedAt = 0; // the time at which the law was last refused

/** @type {LatestOnly<Query>} */
const requests = new LatestOnly(async (query) => {
  const began = performance.now();
  Object.assign(density, await fetchDensity(query));
  refusedAt = query.t;
  density.changed();
  // On a busy server, leave time for the runs themselves.
  await sleep(Math.max(LEAST_PAUSE_MILLISECONDS, 2 * (performance.now() - began)));
});
