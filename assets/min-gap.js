// The smallest gap between frames, over every step. Negative gaps get a mirrored log axis below.
import { plots } from "./plots.js";

/** @import { Run } from "./run.js" */

export const minGap = {
  revision: 0,

  begin() {
    this.revision++;
  },

  /**
   * @param {Run} run
   * @param {number} frame
   */
  show(run, frame) {
    const base = run.spec.figures.gap;
    const x = Array.from({ length: frame }, (_, k) => run.time(k + 1));
    const above = [run.spec.floor / 1.5, run.spec.floor * 1.5];
    const below = [Infinity, 0];
    const data = [];
    for (const track of [...run.tracks].reverse()) {
      // The axes fit all that is loaded, so that they hold still while the run plays.
      for (const gap of track.minGap.subarray(1, run.loaded)) {
        const ends = gap > 0 ? above : below;
        if (!gap || !Number.isFinite(gap)) continue;
        ends[0] = Math.min(ends[0], Math.abs(gap));
        ends[1] = Math.max(ends[1], Math.abs(gap));
      }
      const gaps = Array.from(track.minGap.subarray(1, frame + 1));
      const common = {
        x,
        name: track.title,
        mode: "lines",
        line: { color: track.colour, width: 1.4 },
      };
      for (const sign of [1, -1]) {
        const y = gaps.map((gap) => (sign * gap > 0 && Number.isFinite(gap) ? sign * gap : null));
        const axis = { yaxis: sign > 0 ? "y" : "y2" };
        const hovertemplate = `t = %{x:.5g}, gap ${sign > 0 ? "" : "−"}%{y:.4~g}`;
        const trace = { ...common, ...axis, y, hovertemplate };
        // A value with no neighbour on its side of zero would not be drawn as a line.
        const alone = y.flatMap((size, k) => (size && !y[k - 1] && !y[k + 1] ? [k] : []));
        const dots = { x: alone.map((k) => x[k]), y: alone.map((k) => y[k]) };
        data.push(trace, {
          ...trace,
          ...dots,
          mode: "markers",
          marker: { color: track.colour, size: 4 },
        });
      }
    }
    const layout = {
      ...base,
      yaxis: { ...base.yaxis, ...this.decades(above, 4) },
      yaxis2: { ...base.yaxis2, ...this.decades(below[1] ? below : [0.01, 1], 2, true) },
    };
    plots.show("min-gap", { data, layout }, this.revision);
  },

  /**
   * @param {number[]} ends
   * @param {number} ticks
   */
  decades([least, most], ticks, mirrored = false) {
    const range = [Math.log10(least) - 0.15, Math.log10(most) + 0.15];
    const short = 1.3 - (range[1] - range[0]);
    if (short > 0) [range[0], range[1]] = [range[0] - short / 2, range[1] + short / 2];
    const span = range[1] - range[0];
    // Under 1.5 decades there may be only one power of ten to label.
    const dtick = span < 1.5 && !mirrored ? "D2" : Math.ceil(span / ticks);
    return { minorloglabels: "complete", range: mirrored ? range.reverse() : range, dtick };
  },
};
