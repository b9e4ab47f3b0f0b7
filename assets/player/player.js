// The clock: which frame of which run is on the screen. It needs no page; live.js gives it one.
import { Run } from "./run.js";

/**
 * @typedef {object} Stage
 * @property {import("./run.js").FetchChunk} fetchChunk
 * @property {(tick: (now: number) => void) => void} nextFrame replaces any tick that is waiting
 * @property {() => number} speed 1 is the usual one
 * @property {() => boolean} canDraw
 * @property {() => boolean} reducedMotion
 * @property {(run: Run, sameMoment: boolean) => void} begin
 * @property {(run: Run) => void} arrived
 * @property {(run: Run) => void} showFrame
 * @property {(run: Run) => void} showPanels they are slower, so they are shown less often
 * @property {() => void} showState
 * @property {(text: string) => void} toast
 */

const SECONDS_A_RUN = 8;
const LONGEST_FRAME_SECONDS = 0.3;
const PANEL_MILLISECONDS = 400; // and one more for each particle, which leaves the paths their time

export class Player {
  /** @type {Run | null} */
  run = null;
  position = 0; // in frames, with a fraction
  frame = 0;
  playing = false;
  waiting = false; // for a server that does not answer
  /** @type {string | null} */
  problem = null;
  /** @type {number | null} */
  lastTick = null;
  lastPanels = 0;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
  }

  /** @param {Spec} spec */
  load(spec, paused = false) {
    this.run?.abort.abort();
    this.run = new Run(spec, this, this.stage.fetchChunk);
    this.position = this.frame = 0;
    this.problem = null;
    this.playing = this.waiting = false;
    this.stage.begin(this.run, false);
    if (paused) this.seek(0);
    else if (this.stage.reducedMotion()) this.seek(Infinity);
    else this.play();
  }

  /**
   * Goes on with another run from the same moment, playing or not.
   * @param {Run} run
   */
  swap(run) {
    this.position = this.positionIn(run);
    this.run?.abort.abort();
    this.run = run;
    this.frame = Math.min(Math.floor(this.position), run.loaded - 1);
    this.waiting = false;
    this.stage.begin(run, true);
    this.show(true);
  }

  /** @param {Run} run */
  positionIn({ spec }) {
    // Rounded a little, so that a visit to another grid does not lose a frame.
    return Math.round(1e6 * (this.position / this.lastFrame) * (spec.frames - 1)) / 1e6;
  }

  get lastFrame() {
    return (this.run?.spec.frames ?? 1) - 1;
  }

  get framesASecond() {
    return Math.max(this.lastFrame / SECONDS_A_RUN, 1 / LONGEST_FRAME_SECONDS) * this.stage.speed();
  }

  get state() {
    if (this.problem) return "error";
    if (!this.run) return "ready";
    if (this.playing) return "running";
    if (this.frame < Math.floor(this.position)) return "computing";
    return this.frame === this.lastFrame ? "finished" : "paused";
  }

  /** @returns {void} */
  play() {
    if (!this.run) return;
    if (this.run.failed) {
      this.load(this.run.spec);
      return;
    }
    this.position = this.frame === this.lastFrame ? 0 : this.frame;
    this.playing = true;
    this.problem = this.lastTick = null;
    this.show(true);
    this.stage.nextFrame((now) => this.tick(now));
  }

  pause() {
    this.seek(this.frame);
  }

  toggle() {
    if (this.playing) this.pause();
    else this.play();
  }

  restart() {
    this.seek(0);
    this.play();
  }

  /** @param {number} frame */
  seek(frame) {
    this.playing = false;
    this.position = Math.max(0, Math.min(frame, this.lastFrame));
    this.show(true);
  }

  /** @param {number} now in milliseconds */
  tick(now) {
    if (!this.playing || !this.run) return;
    // After a hidden tab or a stall, go on from where we were.
    const elapsed = Math.min(now - (this.lastTick ?? now - 16), 100) / 1000;
    const seconds = this.stage.canDraw() ? elapsed : 0;
    this.lastTick = now;
    this.position = Math.min(this.position + seconds * this.framesASecond, this.run.loaded - 1);
    this.playing = this.position < this.lastFrame;
    this.show(!this.playing || now - this.lastPanels > PANEL_MILLISECONDS + this.run.spec.d);
    if (this.playing) this.stage.nextFrame((later) => this.tick(later));
  }

  /** @param {boolean} withPanels */
  show(withPanels) {
    const { run } = this;
    if (!run) return;
    this.frame = Math.min(Math.floor(this.position), run.loaded - 1);
    run.want(this.position);
    this.stage.showFrame(run);
    if (!withPanels) return;
    this.lastPanels = performance.now();
    this.stage.showPanels(run);
    this.stage.showState();
  }

  /**
   * Waits a moment for the rest of the run, then goes to the frame that `find` picks.
   * @param {(run: Run) => number} find
   * @param {string} otherwise what to say if there is no such frame
   */
  async jump(find, otherwise) {
    const { run } = this;
    if (!run) return;
    this.pause();
    await run.hurry(2);
    if (run !== this.run) return;
    const frame = find(run);
    if (Number.isFinite(frame)) this.seek(frame);
    if (!run.complete) this.stage.toast("That covers only the part of the run computed so far.");
    else if (!Number.isFinite(frame)) this.stage.toast(otherwise);
  }

  // What a run tells its listener.

  /** @param {number} frame */
  millisecondsUntil(frame) {
    return (1000 * (frame - this.position)) / this.framesASecond;
  }

  arrived() {
    if (this.run) this.stage.arrived(this.run);
    if (!this.playing) this.show(true);
  }

  /** @param {boolean} waiting */
  trouble(waiting) {
    if (this.waiting === waiting) return;
    this.waiting = waiting;
    this.stage.showState();
  }

  /** @param {string} problem */
  fail(problem) {
    this.problem = problem;
    this.waiting = false;
    this.pause();
    this.stage.showState();
  }
}
