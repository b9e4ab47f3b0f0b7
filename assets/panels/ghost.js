// A pinned run, drawn behind the one that plays. It keeps its model, and follows the seed.

import { keys } from "../page/field-keys.js";
import { fetchChunk, post } from "../page/server.js";
import { messageOf, truncated } from "../player/helpers.js";
import { Run } from "../player/run.js";

const LONGEST_VALUE = 24; // characters

export const ghost = {
  /** @type {Run | null} */
  run: null,
  problem: "",
  wanted: "",
  abort: new AbortController(),

  /**
   * @param {string | undefined} query the link's `ghost`
   * @param {string} seed
   * @param {() => void} changed
   */
  async follow(query, seed, changed) {
    const wanted = query ? `${seed} ${query}` : "";
    if (wanted === this.wanted) return;
    this.abort.abort();
    this.run?.abort.abort();
    Object.assign(this, { wanted, run: null, problem: "", abort: new AbortController() });
    changed();
    if (!query) return;
    const { signal } = this.abort;
    const fail = (/** @type {string} */ problem) => {
      this.problem = problem;
      changed();
    };
    try {
      const spec = await (await post("ghost", { query, seed }, { signal })).json();
      signal.throwIfAborted();
      const listener = { millisecondsUntil: () => 0, chunkArrived: changed, setWaiting() {}, fail };
      this.run = new Run(spec, listener, fetchChunk);
      this.run.want(Infinity);
    } catch (error) {
      if (!signal.aborted) fail(messageOf(error));
    }
  },

  /**
   * How the ghost differs from this run.
   * @param {Spec} spec
   * @param {(key: string) => string} nameOf
   */
  describe(spec, nameOf) {
    if (this.problem) return `The ghost cannot run: ${this.problem}`;
    if (!this.run) return "";
    const { fields } = this.run.spec;
    const differences = keys.fields
      .filter((key) => key !== "compare" && fields[key] !== spec.fields[key])
      .map((key) => `${nameOf(key)} = ${truncated(fields[key], LONGEST_VALUE)}`);
    if (!differences.length) return "Ghost: this same run. Change the model to compare the two.";
    const [{ flagged, error }] = this.run.tracks;
    const warning = flagged ? ` Take care: its error is ${error}.` : "";
    return `Ghost: ${differences.join(", ")}, ${describeNoise(this.run.spec, spec)}.${warning}`;
  },
};

/**
 * One seed gives one Brownian path on grids that are halvings of each other.
 * @type {(one: Spec, other: Spec) => string}
 */
function describeNoise(one, other) {
  if (one.d !== other.d) return "on other noise, since d differs";
  const nested = one.T === other.T && Number.isInteger(Math.log2(one.steps / other.steps));
  return nested ? "on the same noise" : "on other noise, since the grid differs";
}
