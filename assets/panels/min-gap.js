// The smallest gap between frames, over every step. Negative gaps get a mirrored log axis below.

import { byId } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { view } from "../page/view.js";
import { same } from "../player/helpers.js";
import { GHOST } from "../player/strokes.js";
import { ghost } from "./ghost.js";

/** @import { Run } from "../player/run.js" */

const LAG_MILLISECONDS = 500;
const LABEL_HEIGHT = 12; // pixels
const COMPACT_HEIGHT = 120; // a shorter plot shares the time labels of the paths above

export const minGap = {
  revision: 0,
  timer: 0,
  /** @type {{run: Run, time: number} | null} */
  shown: null,
  /** @type {TimeAxis} as the paths above have them */
  above: {},

  begin() {
    this.revision++;
    this.shown = null;
  },

  /** @param {TimeAxis} above */
  alignWith(above) {
    if (same(above, this.above)) return;
    this.above = above;
    this.revision++;
    this.draw();
  },

  /** @type {(run: Run, frame: number, isDragging: boolean) => void} */
  show(run, frame, isDragging) {
    this.shown = { run, time: run.time(frame) };
    // Plotly is too slow to keep up with a drag, so it catches up now and then.
    if (isDragging) this.timer ||= setTimeout(() => this.draw(), LAG_MILLISECONDS);
    else this.draw();
  },

  draw() {
    clearTimeout(this.timer);
    this.timer = 0;
    if (!this.shown) return;
    const { run, time } = this.shown;
    const { floor, T, figures, timeLabel } = run.spec;
    const { times = [0, T], margin, until = time } = this.above;
    const lines = run.tracks.map((track) => ({ run, track, opacity: 1 })).reverse();
    if (ghost.run) {
      const track = { ...ghost.run.tracks[0], title: "Ghost", colour: GHOST };
      lines.unshift({ run: ghost.run, track, opacity: 0.5 });
    }
    // The axes fit all that is loaded, so that they hold still while the run plays.
    const positive = floor ? [floor / 1.5, floor * 1.5] : [Infinity, 0];
    const negative = [Infinity, 0];
    for (const { run, track } of lines) {
      for (const gap of track.minGap.subarray(run.frameAt(times[0]), run.frameAt(times[1]) + 1)) {
        const ends = gap > 0 ? positive : negative;
        if (!gap || !Number.isFinite(gap)) continue;
        ends[0] = Math.min(ends[0], Math.abs(gap));
        ends[1] = Math.max(ends[1], Math.abs(gap));
      }
    }
    const held = view.heldAxes.gap?.map(Math.log10);
    const base = figures[negative[1] ? "gap" : "positiveGap"];
    const height = byId("min-gap-plot").clientHeight / plots.scale;
    const isCompact = height < COMPACT_HEIGHT && view.panels.includes("trajectories");
    const sides = { ...base.margin, ...margin, ...(isCompact && { b: LABEL_HEIGHT / 2 }) };
    /** @type {(axis?: PlotlyJson) => number} */
    const pixels = ({ domain: [from, to] = [0, 1] } = {}) =>
      (to - from) * Math.max(height - sides.t - sides.b, LABEL_HEIGHT);
    const layout = {
      ...base,
      margin: sides,
      annotations: isCompact ? base.annotations : [...base.annotations, timeLabel],
      xaxis: { ...base.xaxis, range: times, showticklabels: !isCompact },
      yaxis: { ...base.yaxis, ...logTicks(held ?? decades(positive), pixels(base.yaxis)) },
      yaxis2: {
        ...base.yaxis2,
        ...logTicks(decades(negative).reverse(), pixels(base.yaxis2), "−"),
      },
    };
    const data = lines.flatMap((line) => gapTraces(line, line.run.frameAt(until)));
    // Plotly drops an axis without a trace, and would put its band on the positive gaps.
    if (negative[1]) data.push({ x: [null], y: [null], yaxis: "y2" });
    plots.show("min-gap", { data, layout }, this.revision, this);
  },
};

/** @type {(line: {run: Run, track: Track, opacity: number}, frame: number) => PlotlyJson[]} */
function gapTraces({ run, track, opacity }, frame) {
  const { minGap, title, colour } = track;
  const x = Array.from({ length: frame }, (_, k) => run.time(k + 1));
  const gaps = Array.from(minGap.subarray(1, frame + 1));
  return [1, -1].flatMap((sign) => {
    const y = gaps.map((gap) => (sign * gap > 0 && Number.isFinite(gap) ? sign * gap : null));
    const common = {
      name: title,
      opacity,
      yaxis: sign > 0 ? "y" : "y2",
      hovertemplate: `t = %{x:.5g}, gap ${sign > 0 ? "" : "−"}%{y:.4~g}`,
    };
    // A value with no neighbour on its side of zero would not be drawn as a line.
    const alone = y.flatMap((size, k) => (size && !y[k - 1] && !y[k + 1] ? [k] : []));
    const dots = { x: alone.map((k) => x[k]), y: alone.map((k) => y[k]) };
    const traces = [
      { ...common, x, y, mode: "lines", line: { color: colour, width: 1.4 } },
      { ...common, ...dots, mode: "markers", marker: { color: colour, size: 4 } },
    ];
    return traces.filter((trace) => trace.y.some(Boolean) || (sign > 0 && trace.y === y));
  });
}

/** @param {number[]} ends */
function decades([least, most]) {
  if (!most) return [-2.15, 0.15];
  const range = [Math.log10(least) - 0.15, Math.log10(most) + 0.15];
  const short = Math.max(1.3 - (range[1] - range[0]), 0);
  return [range[0] - short / 2, range[1] + short / 2];
}

/**
 * About four ticks at most, and two at least where there is room.
 * @type {(range: number[], pixels: number, sign?: string) => object}
 */
function logTicks(range, pixels, sign = "") {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const [first, last] = [Math.ceil(low), Math.floor(high)];
  const apart = (LABEL_HEIGHT * (high - low)) / pixels; // in decades
  const stride = Math.max(Math.ceil(apart), Math.floor((last - first) / 3));
  const powers = Array.from({ length: last - first + 2 }, (_, k) => last - k * stride);
  const digits = last > first || apart > Math.log10(3) ? [1] : [1, 3];
  const tickvals = powers.flatMap((power) => digits.map((n) => Number(`${n}e${power}`)));
  const short = (/** @type {number} */ size) =>
    size < 1e-3 || size > 1e4 ? size.toExponential().replace("-", "−") : size;
  return { range, tickvals, ticktext: tickvals.map((size) => `${sign}${short(size)}`) };
}
