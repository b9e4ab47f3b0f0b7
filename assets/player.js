// The clock: which frame of which run is on the screen.
"use strict";
ncps.player = {
  SECONDS_A_RUN: 8,
  LONGEST_FRAME: 0.3,
  PANEL_MILLISECONDS: 400,
  run: null,
  position: 0, // in frames, with a fraction
  frame: 0,
  playing: false,

  load(spec, paused) {
    this.run?.abort.abort();
    this.run = new ncps.Run(spec, this);
    this.position = this.frame = 0;
    this.problem = this.waiting = null;
    ncps.trajectories.begin(this.run);
    ncps.minGap.begin(this.run);
    ncps.checks.notices(this.run);
    ncps.byId("scrub").max = spec.frames - 1;
    this.playing = false;
    if (paused) this.seek(0);
    else if (matchMedia("(prefers-reduced-motion: reduce)").matches) this.seek(Infinity);
    else this.play();
  },

  get atEnd() {
    return this.frame === this.run.spec.frames - 1;
  },

  get framesASecond() {
    const rate = Math.max((this.run.spec.frames - 1) / this.SECONDS_A_RUN, 1 / this.LONGEST_FRAME);
    return rate * Number(ncps.link.view.speed ?? 1);
  },

  play() {
    if (!this.run) return;
    if (this.run.failed) return this.load(this.run.spec);
    this.position = this.atEnd ? 0 : this.frame;
    this.playing = true;
    this.problem = this.lastTick = null;
    this.show(true);
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame((now) => this.tick(now));
  },

  pause() {
    this.seek(this.frame);
  },

  seek(frame) {
    if (!this.run) return;
    this.playing = false;
    this.position = Math.max(0, Math.min(frame, this.run.spec.frames - 1));
    this.show(true);
  },

  tick(now) {
    if (!this.playing) return;
    const { loaded, spec } = this.run;
    // After a hidden tab or a stall, go on from where we were.
    const elapsed = Math.min(now - (this.lastTick ?? now - 16), 100) / 1000;
    const seconds = window.Plotly ? elapsed : 0;
    this.lastTick = now;
    this.position = Math.min(this.position + seconds * this.framesASecond, loaded - 1);
    this.playing = this.position < spec.frames - 1;
    this.show(!this.playing || now - this.lastPanels > this.PANEL_MILLISECONDS);
    if (this.playing) this.request = requestAnimationFrame((later) => this.tick(later));
  },

  show(withPanels) {
    const { run } = this;
    this.frame = Math.min(Math.floor(this.position), run.loaded - 1);
    run.want(this.position);
    ncps.trajectories.show(this.frame, this.playing);
    const time = `t = ${ncps.figure(run.time(this.frame), 4)}`;
    ncps.setText("clock", time);
    Object.assign(ncps.byId("scrub"), { value: this.position, ariaValueText: time });
    if (!withPanels) return;
    this.lastPanels = performance.now();
    ncps.minGap.show(this.frame);
    ncps.checks.show(run, this.frame);
    this.report();
  },

  report() {
    const stopped = this.run && this.atEnd ? "finished" : "paused";
    const state = this.problem ? "error" : !this.run ? "ready" : this.playing ? "running" : stopped;
    const usual = state[0].toUpperCase() + state.slice(1);
    ncps.byId("run-status").dataset.state = state;
    ncps.setText("run-status", this.waiting ? "Waiting for the server" : (this.problem ?? usual));
    ncps.setText("play", this.playing ? "Pause" : "Play");
  },

  // Waits a moment for the rest of the run, then goes to the frame that `find` picks.
  async jump(find, otherwise) {
    const { run } = this;
    if (!run) return;
    run.eager = true;
    this.pause();
    for (let n = 0; n < 40 && !run.complete; n++) await ncps.sleep(50);
    run.eager = false;
    if (run !== this.run) return;
    const frame = find(run);
    if (Number.isFinite(frame)) this.seek(frame);
    if (!run.complete) ncps.toast("That covers only the part of the run computed so far.");
    else if (!Number.isFinite(frame)) ncps.toast(otherwise);
  },

  // What a run tells its listener.
  millisecondsUntil(frame) {
    return (1000 * (frame - this.position)) / this.framesASecond;
  },

  arrived() {
    ncps.trajectories.fitRange();
    ncps.checks.notices(this.run);
    if (!this.playing) this.show(true);
  },

  trouble(waiting) {
    if (Boolean(this.waiting) === waiting) return;
    this.waiting = waiting;
    this.report();
  },

  fail(problem) {
    this.problem = problem;
    this.waiting = false;
    this.pause();
    this.report();
  },
};
