// Playback: which frame of which run is on the screen. A Display does the drawing.
import { messageOf } from "./helpers.js";
import { Run } from "./run.js";

/**
 * @typedef {object} Display the page's is in app/live-player.js
 * @property {import("./run.js").FetchChunk} fetchChunk
 * @property {(tick: (now: number) => void) => void} nextFrame replaces any tick that is waiting
 * @property {() => number} speed 1 is the usual one
 * @property {() => boolean} reducedMotion
 * @property {(run: Run, sameTime: boolean) => void} begin
 * @property {(run: Run) => void} chunkArrived
 * @property {(run: Run) => void} showFrame
 * @property {(run: Run) => void} showPanels they are slower, so they are shown less often
 * @property {() => void} showState
 * @property {(text: string) => void} toast
 */

const SECONDS_PER_RUN = 8;
const LONGEST_FRAME_SECONDS = 0.3;
const PANEL_MILLISECONDS = 400; // between panel updates, plus one for each particle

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

  /** @param {Display} display */
  constructor(display) {
    this.display = display;
  }

  /** @param {Spec} spec */
  load(spec, paused = false) {
    this.run?.abort.abort();
    this.run = new Run(spec, this, this.display.fetchChunk);
    this.position = this.frame = 0;
    this.problem = null;
    this.playing = this.waiting = false;
    this.display.begin(this.run, false);
    if (paused) this.seek(0);
    else if (this.display.reducedMotion()) this.seek(Infinity);
    else this.play();
  }

  /**
   * Goes on with another run from the same time, playing or not.
   * @param {Run} run
   */
  swap(run) {
    this.position = this.positionIn(run);
    this.run?.abort.abort();
    this.run = run;
    this.frame = Math.min(Math.floor(this.position), run.loaded - 1);
    this.waiting = false;
    this.display.begin(run, true);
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

  get framesPerSecond() {
    return (
      Math.max(this.lastFrame / SECONDS_PER_RUN, 1 / LONGEST_FRAME_SECONDS) * this.display.speed()
    );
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
    this.display.nextFrame((now) => this.tick(now));
  }

  pause() {
    this.seek(this.frame);
  }

  /** For a still picture. A run that has only just begun, as after an edit, is shown whole. */
  hold() {
    this.seek(this.playing && !this.frame ? Infinity : this.frame);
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
    const seconds = Math.min(now - (this.lastTick ?? now - 16), 100) / 1000;
    this.lastTick = now;
    this.position = Math.min(this.position + seconds * this.framesPerSecond, this.run.loaded - 1);
    this.playing = this.position < this.lastFrame;
    this.show(!this.playing || now - this.lastPanels > PANEL_MILLISECONDS + this.run.spec.d);
    if (this.playing) this.display.nextFrame((later) => this.tick(later));
  }

  /** @param {boolean} withPanels */
  show(withPanels) {
    const { run } = this;
    if (!run) return;
    this.frame = Math.min(Math.floor(this.position), run.loaded - 1);
    run.want(this.position);
    this.display.showFrame(run);
    if (!withPanels) return;
    this.lastPanels = performance.now();
    this.display.showPanels(run);
    this.display.showState();
  }

  /**
   * Waits a moment for the rest of the run, then goes to the frame that `find` picks.
   * @param {(run: Run) => number | Promise<number>} find
   * @param {string} otherwise what to say if there is no such frame
   */
  async jump(find, otherwise) {
    const { run } = this;
    if (!run) return;
    this.pause();
    await run.loadRest(2);
    if (run !== this.run) return;
    let frame;
    try {
      frame = await find(run);
    } catch (error) {
      if (run === this.run) this.display.toast(messageOf(error));
      return;
    }
    if (run !== this.run) return;
    if (Number.isFinite(frame)) this.seek(frame);
    if (!run.complete) this.display.toast("That covers only the part of the run computed so far.");
    else if (!Number.isFinite(frame)) this.display.toast(otherwise);
  }

  // The methods of a Run's Listener.

  /** @param {number} frame */
  millisecondsUntil(frame) {
    return (1000 * (frame - this.position)) / this.framesPerSecond;
  }

  chunkArrived() {
    if (this.run) this.display.chunkArrived(this.run);
    if (!this.playing) this.show(true);
  }

  /** @param {boolean} waiting */
  setWaiting(waiting) {
    if (this.waiting === waiting) return;
    this.waiting = waiting;
    this.display.showState();
  }

  /** @param {string} problem */
  fail(problem) {
    this.problem = problem;
    this.waiting = false;
    this.pause();
    this.display.showState();
  }
}
