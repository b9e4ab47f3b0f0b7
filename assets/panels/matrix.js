// The matrix whose eigenvalues follow the run, as a heat map beside the paths.

import { keyEnds, paintEntries } from "../canvas/heat-map.js";
import { byId, setText } from "../page/dom.js";
import { post } from "../page/server.js";
import { same } from "../player/helpers.js";
import { Run, unpack } from "../player/run.js";

const MOST_STEPS = 2 ** 13; // more than the server follows: a longer run takes no memory here
const EIGENVALUES = { name: "", title: "Eigenvalues", colour: "var(--ink)" };

export const matrix = {
  /** @type {Run | null} the eigenvalues */
  run: null,
  /** @type {(Float32Array | Float64Array)[]} the matrix after each step, row by row */
  frames: [],
  isComplex: false,
  problem: "",

  /**
   * @param {Spec | null} spec
   * @param {() => void} changed
   */
  follow(spec, changed) {
    if (same(spec?.fields, this.run?.spec.fields)) return;
    this.run?.abort.abort();
    Object.assign(this, { run: null, frames: [], problem: "" });
    if (!spec) return;
    const { d, x0 } = spec;
    const fail = (/** @type {string} */ problem) => {
      this.problem = problem;
      changed();
    };
    /** @type {import("../player/run.js").FetchChunk} */
    const fetchChunk = async (request, options) => {
      const reply = await (await post("matrix", request, options)).json();
      options.signal.throwIfAborted();
      const diagonal = (/** @type {number} */ n) => (n % (d + 1) === 0 ? x0[n % d] : 0);
      this.frames[0] ??= Float64Array.from({ length: d * d }, (_, n) => diagonal(n));
      const entries = unpack(reply.entries, reply.kind);
      for (let n = 0; n < entries.length; n += d * d) this.frames.push(entries.slice(n, n + d * d));
      this.isComplex = reply.isComplex;
      return { ...reply, tracks: [{ x: reply.x, kind: reply.kind }] };
    };
    const frames = Math.min(spec.steps, MOST_STEPS) + 1;
    const listener = { millisecondsUntil: () => 0, chunkArrived: changed, setWaiting() {}, fail };
    this.run = new Run({ ...spec, frames, schemes: [EIGENVALUES] }, listener, fetchChunk);
    this.run.want(Infinity);
  },

  /** The eigenvalues, once the server has said that the model has such a matrix. */
  get eigenvalues() {
    return this.run && this.run.loaded > 1 ? this.run : null;
  },

  /** @param {number} step */
  paint(step) {
    const canvas = byId("matrix-canvas", HTMLCanvasElement);
    const [run, entries] = [this.eigenvalues, this.frames[step]];
    const d = run?.spec.d ?? 1;
    Object.assign(canvas, { width: d, height: d }); // a pixel for each entry; this also clears it
    setText("matrix-words", this.problem || (run ? this.caption(run) : ""));
    byId("matrix-key").hidden = !run;
    if (!run || !entries) return;
    const limit = this.colourLimit(run);
    const ctx = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    paintEntries(ctx, entries, d, limit);
    const [low, high] = keyEnds(limit);
    setText("matrix-low", low);
    setText("matrix-high", high);
  },

  /** @returns {Picture["matrix"]} */
  forPicture() {
    const run = this.eigenvalues;
    if (!run) return null;
    const d = run.spec.d ** 2;
    const x = new Float64Array(this.frames.length * d);
    for (const [n, entries] of this.frames.entries()) x.set(entries, n * d);
    return { d, t: run.times, x, limit: this.colourLimit(run), words: this.caption(run) };
  },

  /**
   * Where the colours are full: twice the size of a typical entry in the last frame.
   * @param {Run} run
   */
  colourLimit({ spec: { d } }) {
    const size = Math.hypot(...this.frames[this.frames.length - 1]) / d;
    return Number((2 * size).toPrecision(1)) || 1;
  },

  /** @param {Run} run */
  caption({ spec: { d } }) {
    return this.isComplex
      ? `A Hermitian ${d} × ${d} matrix. Below the diagonal: imaginary parts.`
      : `A real symmetric ${d} × ${d} matrix.`;
  },
};
