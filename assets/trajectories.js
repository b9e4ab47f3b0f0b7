// The trajectories: on the canvas while they move, and as Plotly traces once they rest.
import { same } from "./helpers.js";
import { Painter, styleOf } from "./painter.js";
import { plots } from "./plots.js";
import { view } from "./view.js";

/** @import { Run } from "./run.js" */

const MOST_POINTS = 120e3; // in Plotly's traces; zooming in brings back the frames left out
const REST_MILLISECONDS = 200;

export const trajectories = {
  /** @type {Run | null} */
  run: null,
  /** @type {Painter | null} */
  painter: null,
  /** @type {Overlays | null} */
  overlays: null,
  /** @type {Range2 | null} */
  range: null,
  /** @type {"growing" | "fixed" | null} how the axes behave under the hand */
  steady: null,
  frame: 0,
  handedOver: false,
  timer: 0,
  revision: 0,

  /**
   * @param {Run} run
   * @param {number | null} frame where it takes over from the run before, which stays until then
   */
  begin(run, frame) {
    clearTimeout(this.timer);
    if (frame === null) {
      this.painter?.clear();
      this.painter?.clearBeads();
      this.range = this.steady = null;
      this.revision++;
    }
    if (!same(this.overlays?.fields, run.spec.fields)) this.overlays = null;
    Object.assign(this, { run, painter: null, frame: frame ?? 0, handedOver: false });
    this.fitRange(true);
  },

  /** The hand has let go. */
  settle() {
    this.steady = null;
    this.fitRange(true);
  },

  /** @param {Overlays} overlays */
  setOverlays(overlays) {
    if (!same(overlays.fields, this.run?.spec.fields)) return;
    const changed = overlays.traces.length || this.overlays?.traces.length;
    this.overlays = overlays;
    if (!changed) return;
    this.range = null;
    this.fitRange();
  },

  fitRange(redraw = false) {
    if (!this.run) return;
    const [main, second] = this.run.tracks;
    let { low, high } = main;
    if (second) {
      // One wild jump of the second scheme must not flatten the first.
      const reach = high - low;
      low = Math.max(Math.min(low, second.low), low - reach);
      high = Math.min(Math.max(high, second.high), high + reach);
    }
    for (const y of this.overlays?.traces.flatMap((trace) => trace.y) ?? []) {
      if (y !== null) [low, high] = [Math.min(low, y), Math.max(high, y)];
    }
    const final = this.run.complete && !this.steady;
    const fits = this.range && low >= this.range[0] && high <= this.range[1];
    if (!this.range || final || (!fits && this.steady !== "fixed")) {
      const room = (high - low || 1) * (final ? 0.05 : 0.25);
      this.range = [Math.max(low - room, -1e300), Math.min(high + room, 1e300)];
    } else if (!redraw) return;
    this.draw();
  },

  /**
   * @param {number} frame
   * @param {boolean} playing
   */
  show(frame, playing) {
    if (!this.run) return;
    const moved = frame !== this.frame || playing;
    this.frame = frame;
    this.painter?.paintBeads(frame);
    if (this.handedOver && !moved) return;
    clearTimeout(this.timer);
    if (this.handedOver) {
      this.handedOver = false;
      this.draw();
    } else {
      this.painter?.paintTo(frame);
    }
    // A short run is handed over at once. A long one waits, in case the user is still scrubbing.
    if (playing || this.steady) return;
    if (frame * this.run.spec.d <= 20e3 && frame === this.run.spec.frames - 1) this.handOver();
    else this.timer = setTimeout(() => this.handOver(), REST_MILLISECONDS);
  },

  handOver() {
    clearTimeout(this.timer);
    this.handedOver = true;
    return this.draw();
  },

  draw() {
    const { run, handedOver } = this;
    if (!run) return;
    const side = view.settings.layout === "side" && run.tracks.length > 1;
    const base = run.spec.figures[side ? "side" : "overlay"];
    const layout = { ...base, showlegend: true, yaxis: { ...base.yaxis, range: this.range } };
    const axisOf = (/** @type {number} */ n) => (side && n > 0 ? "x2" : "x");
    const lines = run.tracks.map((_, n) => ({ ...this.lines(run, n), xaxis: axisOf(n) }));
    const crossed = run.tracks.findIndex((track) => track.marks.length);
    const marks = run.tracks.map((_, n) => ({
      ...this.marks(run, n),
      xaxis: axisOf(n),
      showlegend: n === crossed,
    }));
    const overlays = (side ? ["x", "x2"] : ["x"]).flatMap((xaxis) =>
      (this.overlays?.traces ?? []).map((trace) => ({
        ...trace,
        xaxis,
        showlegend: xaxis === "x",
      })),
    );
    const data = [...lines.reverse(), ...overlays, ...marks];
    return plots.show("trajectories", { data, layout, handedOver }, this.revision, this);
  },

  /**
   * The frames to hand over: those in sight, thinned if there are too many.
   * @param {Run} run
   */
  framesInSight(run) {
    const shown = plots.figures.get("trajectories");
    const seen = shown?.revision === this.revision && (shown.zoom.xaxis ?? shown.zoom.xaxis2);
    const [from, to] = seen || [0, Infinity];
    const frames = Array.from({ length: this.frame + 1 }, (_, frame) => frame).filter(
      (f) => run.time(Math.min(f + 1, this.frame)) >= from && run.time(Math.max(f - 1, 0)) <= to,
    );
    const stride = Math.ceil((frames.length * run.spec.d * run.tracks.length) / MOST_POINTS);
    return frames.filter((_, k) => k % stride === 0 || k === frames.length - 1);
  },

  /**
   * @param {Run} run
   * @param {number} n the track
   */
  lines(run, n) {
    const [track, { d }] = [run.tracks[n], run.spec];
    /** @type {(number | null)[][]} */
    const [x, y, customdata] = [[null], [null], [null]];
    const frames = this.handedOver ? this.framesInSight(run) : [];
    for (let i = 0; i < d && frames.length; i++) {
      for (const frame of [...frames, null]) {
        const position = frame === null ? NaN : track.x[frame * d + i];
        x.push(frame !== null && Number.isFinite(position) ? run.time(frame) : null);
        y.push(Number.isFinite(position) ? position : null);
        customdata.push(i + 1);
      }
    }
    return {
      x,
      y,
      customdata,
      name: track.title,
      legendrank: n,
      mode: "lines",
      line: { color: track.colour, width: styleOf(run, n).width },
      hovertemplate: "particle %{customdata}<br>t = %{x:.5g}, x = %{y:.5g}",
    };
  },

  /**
   * @param {Run} run
   * @param {number} n the track
   */
  marks(run, n) {
    const track = run.tracks[n];
    const marks = this.handedOver ? track.marks.filter(({ frame }) => frame <= this.frame) : [];
    const size = styleOf(run, n).mark;
    return {
      x: [null, ...marks.map(({ frame }) => run.time(frame))],
      y: [null, ...marks.map(({ y }) => y)],
      customdata: ["", ...marks.map(({ lower, upper }) => `${lower} and ${upper}`)],
      // Among many marks, their places would be taken for those of all crossings.
      name: track.marks.length > 50 ? "crossing (a frame's lowest pair)" : "crossing",
      legendrank: 5,
      mode: "markers",
      marker: { symbol: "x-thin", size, line: { color: "var(--ink)", width: size / 5.5 } },
      hovertemplate: "particles %{customdata}<br>by t = %{x:.5g}",
    };
  },

  /**
   * What a plot tells its listener.
   * @param {PlotElement} element
   * @param {Figure} figure
   */
  drawn(element, figure) {
    if (!this.run) return;
    this.painter = new Painter(this.run, element);
    this.painter?.paintBeads(this.frame);
    if (!figure.handedOver) this.painter?.paintTo(this.frame);
  },

  zoomed() {
    this.draw();
  },
};
