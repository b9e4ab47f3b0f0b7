// One run's frames, fetched chunk by chunk with one request in flight.

import { endsOf } from "./geometry.js";
import { frameAt, messageOf, sleep } from "./helpers.js";
import { Touches } from "./touches.js";

/**
 * @typedef {object} Listener
 * @property {(frame: number) => number} millisecondsUntil
 * @property {() => void} chunkArrived
 * @property {(waiting: boolean) => void} setWaiting for a server that does not answer
 * @property {(problem: string) => void} fail
 *
 * @callback FetchChunk
 * @param {{fields: Fields, checkpoint: string | null, forces?: boolean, everyStep?: number[]}} request
 * @param {{signal: AbortSignal, onRetry: () => void}} options
 * @returns {Promise<Chunk>}
 */

export const CHUNKS_AHEAD = 4;

export class Run {
  abort = new AbortController();
  loaded = 1;
  wanted = 0; // the frame that the player is at, or is heading for
  eager = false; // fetch to the end, wherever the player is
  fetching = false;
  failed = false;
  /** @type {Diagnostic[]} */
  diagnostics = [];
  /** @type {number[]} */
  chunkEnds = [];
  /** @type {string | null} */
  checkpoint = null;
  /** @type {string | null} a checkpoint from before the last loaded frame */
  earlier = null;
  /** @type {Float64Array | null} on the first track, like its positions */
  forces = null;
  touches = new Touches();

  /**
   * @param {Spec} spec
   * @param {Listener} listener
   * @param {FetchChunk} fetchChunk
   */
  constructor(spec, listener, fetchChunk) {
    const { frames, d, x0 } = spec;
    this.spec = spec;
    this.listener = listener;
    this.fetchChunk = fetchChunk;
    this.steps = new Float64Array(frames);
    this.times = new Float64Array(frames).fill(NaN, 1);
    /** @type {Track[]} */
    this.tracks = spec.schemes.map((scheme) => {
      const x = new Float64Array(frames * d);
      x.set(x0);
      return {
        ...scheme,
        x,
        minGap: new Float64Array(frames).fill(Infinity),
        closest: new Float64Array(2 * frames),
        crossings: new Float64Array(frames),
        marks: [],
        smallest: null,
        crossed: null,
        firstCrossing: null,
        divergedAt: null,
        error: "",
        flagged: false,
        missesGaps: false,
        low: x0[0],
        high: x0[d - 1],
      };
    });
  }

  get complete() {
    return this.loaded === this.spec.frames;
  }

  /** @param {number} frame */
  time(frame) {
    return this.times[frame];
  }

  /** @type {(track: Track, frame: number) => Float64Array} */
  positions(track, frame) {
    return track.x.subarray(frame * this.spec.d, (frame + 1) * this.spec.d);
  }

  /**
   * The last loaded frame that is not later than this.
   * @param {number} time
   */
  frameAt(time) {
    return frameAt(this.times, time);
  }

  /** @param {number} step */
  timeOfStep(step) {
    return (this.spec.T * step) / this.spec.steps;
  }

  /** @param {number} frame */
  want(frame) {
    this.wanted = frame;
    if (!this.fetching && !this.failed && this.needsMore()) this.fetch();
  }

  /** @param {number} seconds how long to wait for the rest of the run, at most */
  async loadRest(seconds) {
    this.eager = true;
    this.want(this.wanted);
    for (let n = 0; n < 20 * seconds && !this.complete && !this.failed; n++) await sleep(50);
    this.eager = false;
  }

  needsMore() {
    const ahead = this.chunkEnds.filter((end) => end > this.wanted).length;
    return !this.complete && (this.eager || ahead < CHUNKS_AHEAD);
  }

  async fetch() {
    const options = { signal: this.abort.signal, onRetry: () => this.listener.setWaiting(true) };
    this.fetching = true;
    try {
      while (this.needsMore()) {
        const request = { fields: this.spec.fields, checkpoint: this.checkpoint };
        const asked = performance.now();
        const chunk = await this.fetchChunk(request, options);
        options.signal.throwIfAborted();
        const took = performance.now() - asked;
        this.add(chunk);
        this.listener.setWaiting(false);
        this.listener.chunkArrived();
        // With frames buffered, pause, so that a busy server can serve viewers who have none.
        const slack = this.listener.millisecondsUntil(this.loaded - 1) / 4;
        if (!this.eager) await sleep(Math.max(0, Math.min(3 * took, slack)));
      }
    } catch (error) {
      this.failed = true;
      if (!options.signal.aborted) this.listener.fail(messageOf(error));
    }
    this.fetching = false;
  }

  /**
   * A track at each step since the frame before this event's. A long run keeps only some steps as
   * frames, so the server computes these again.
   * @param {number} n the track
   * @param {RunEvent} event
   * @returns {Promise<Step[]>}
   */
  async stepsOf(n, { frame, checkpoint }) {
    const { d, fields } = this.spec;
    const [after, last] = this.steps.subarray(frame - 1, frame + 1);
    if (last === after + 1) {
      const track = this.tracks[n];
      const [gap, lower] = [track.minGap[frame], track.closest[2 * frame]];
      return [{ step: last, gap, lower, x: this.positions(track, frame) }];
    }
    const options = { signal: this.abort.signal, onRetry: () => this.listener.setWaiting(true) };
    /** @type {Step[]} */
    const found = [];
    while (found.at(-1)?.step !== last) {
      // The first step is asked for too, so that the next one's gap covers no step before it.
      const chunk = await this.fetchChunk(
        { fields, checkpoint, everyStep: [after, last] },
        options,
      );
      const piece = /** @type {CheckedPiece} */ (chunk.tracks[n]);
      const [gaps, closest] = [unpack(piece.minGap), unpack(piece.closest)];
      const x = unpack(piece.x, piece.kind);
      chunk.steps.forEach((step, k) => {
        if (step === after) return;
        found.push({ step, gap: gaps[k], lower: closest[2 * k], x: x.slice(k * d, (k + 1) * d) });
      });
      checkpoint = chunk.checkpoint;
      this.listener.setWaiting(false);
    }
    return found;
  }

  /** @param {Chunk} chunk */
  add(chunk) {
    const { d } = this.spec;
    const first = this.loaded;
    this.steps.set(chunk.steps, first);
    const times = chunk.steps.map((step) => this.timeOfStep(step));
    this.times.set(times, first);
    chunk.tracks.forEach((piece, n) => {
      const track = this.tracks[n];
      const x = unpack(piece.x, piece.kind);
      track.x.set(x, first * d);
      for (const position of x) {
        if (position < track.low) track.low = position;
        if (position > track.high) track.high = position;
      }
      if (!("crossings" in piece)) return;
      const crossings = unpack(piece.crossings);
      track.minGap.set(unpack(piece.minGap), first);
      track.closest.set(unpack(piece.closest), 2 * first);
      chunk.steps.forEach((_, k) => {
        const [count, lower, upper] = crossings.subarray(3 * k, 3 * k + 3);
        const frame = first + k;
        track.crossings[frame] = track.crossings[frame - 1] + count;
        const event = { frame, checkpoint: this.earlier };
        const least = track.smallest ? track.minGap[track.smallest.frame] : Infinity;
        if (track.minGap[frame] < least) track.smallest = event;
        if (count) track.crossed ??= event;
        if (!count || this.spec.isFree) return; // a mark is a scheme's fault
        const [one, other] = endsOf(this.spec, this.positions(track, frame), [lower, upper]);
        const y = (one + other) / 2;
        if (Number.isFinite(y)) track.marks.push({ frame, y, lower, upper });
      });
      const { firstCrossing, divergedAt, error, flagged, missesGaps } = piece;
      Object.assign(track, { firstCrossing, divergedAt, error, flagged, missesGaps });
    });
    this.loaded += chunk.steps.length;
    const { words = "", warnings = [], chances, gaps } = chunk.touches ?? {};
    Object.assign(this.touches, { words, warnings });
    if (gaps) this.touches.add(this, unpack(chances ?? ""), gaps);
    if (chunk.forces && first === 1) this.forces ??= new Float64Array(this.spec.frames * d);
    const forces = unpack(chunk.forces ?? "");
    this.forces?.set(forces, this.loaded * d - forces.length);
    if (chunk.steps.length) {
      this.chunkEnds.push(this.loaded - 1);
      this.earlier = this.checkpoint;
    }
    this.checkpoint = chunk.checkpoint;
    this.diagnostics = chunk.diagnostics;
  }
}

/** @param {string} base64 */
export function unpack(base64, kind = "<f8") {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  return new (kind === "<f4" ? Float32Array : Float64Array)(bytes.buffer);
}
