// A paused run as Plotly's traces, which can be hovered over and saved.

import { describePair, wrapped, wrappedPath } from "../player/geometry.js";
import { markSize, TOUCH_SIZE } from "../player/strokes.js";
import { chanceInWords, SPELLS, TOUCH_KINDS } from "../player/touches.js";

/**
 * @import { Run } from "../player/run.js"
 * @import { Stroke } from "../player/strokes.js"
 */

const MOST_POINTS = 120e3; // zooming in brings back the frames left out

/** @param {number} lane */
const axisOf = (lane) => (lane ? "x2" : "x");

/**
 * The paths between two times. Without those, the traces are only the legend.
 * On a ring, the angles are wrapped about `centre`.
 * @type {(strokes: Stroke[], times: Range2 | null, centre: number) => PlotlyJson[]}
 */
export function lineTraces(strokes, times, centre) {
  const paths = strokes.reduce((sum, stroke) => sum + stroke.particles.length, 0);
  const traces = strokes.map(({ run, track, particles, ...style }, n) => {
    /** @type {(number | null)[][]} */
    const [x, y, customdata] = [[null], [null], [null]];
    const frames = times ? thinned(run.frameAt(times[0]), run.frameAt(times[1]), paths) : [];
    const frameTimes = frames.map((frame) => run.time(frame));
    for (const i of frames.length ? particles : []) {
      const path = frames.map((frame) => track.x[frame * run.spec.d + i]);
      for (const [time, position] of [
        ...wrappedPath(run.spec, frameTimes, path, centre),
        [0, NaN],
      ]) {
        x.push(Number.isFinite(position) ? time : null);
        y.push(Number.isFinite(position) ? position : null);
        customdata.push(i + 1);
      }
    }
    return {
      x,
      y,
      customdata,
      xaxis: axisOf(style.lane),
      name: style.name,
      showlegend: style.inLegend,
      legendrank: n,
      opacity: style.opacity,
      mode: "lines",
      line: { color: style.colour, width: style.width },
      hovertemplate: "particle %{customdata}<br>t = %{x:.5g}, x = %{y:.5g}",
    };
  });
  return traces.reverse();
}

/** @type {(first: number, last: number, paths: number) => number[]} */
function thinned(first, last, paths) {
  const frames = Array.from({ length: Math.max(last - first + 1, 0) }, (_, k) => first + k);
  const stride = Math.ceil((frames.length * paths) / MOST_POINTS);
  return frames.filter((frame, k) => k % stride === 0 || frame === last);
}

/** @type {(run: Run, lastFrame: number, side: boolean, centre: number) => PlotlyJson[]} */
export function markTraces(run, lastFrame, side, centre) {
  const crossed = run.tracks.findIndex((track) => track.marks.length);
  const size = markSize(run);
  return run.tracks.map((track, n) => {
    const marks = track.marks.filter(({ frame }) => frame <= lastFrame);
    return {
      x: [null, ...marks.map(({ frame }) => run.time(frame))],
      y: [null, ...marks.map(({ y }) => wrapped(run.spec, y, centre))],
      customdata: ["", ...marks.map(({ lower, upper }) => describePair(run.spec, [lower, upper]))],
      xaxis: axisOf(side ? n : 0),
      // Among many marks, their places would be taken for those of all crossings.
      name: track.marks.length > 50 ? "crossing (a frame's lowest pair)" : "crossing",
      showlegend: n === crossed,
      legendrank: 100,
      mode: "markers",
      marker: { symbol: "x-thin", size, line: { color: "var(--ink)", width: size / 5.5 } },
      hovertemplate: "%{customdata}<br>by t = %{x:.5g}",
    };
  });
}

/** @type {(run: Run, lastFrame: number, centre: number) => PlotlyJson[]} */
export const touchTraces = (run, lastFrame, centre) =>
  TOUCH_KINDS.flatMap(({ name, fill, edge }, n) => {
    const all = run.touches.marks.filter(({ kind }) => kind === n);
    if (!all.length) return [];
    const marks = all.filter(({ frame }) => frame <= lastFrame);
    const words = marks.map(
      ({ chance, pair }) =>
        `Chance of a true touch near this time: ${chanceInWords(chance)}<br>` +
        `Likeliest: ${describePair(run.spec, pair)}`,
    );
    return {
      x: [null, ...marks.map(({ frame }) => run.time(frame))],
      y: [null, ...marks.map(({ y }) => wrapped(run.spec, y, centre))],
      customdata: ["", ...words],
      // Among many marks, their places would be taken for those of all touches.
      name: all.length > SPELLS / 2 ? `${name} (only some)` : name,
      legendrank: 101 + n,
      mode: "markers",
      // Plotly's diamond is 1.3 times its size across.
      marker: {
        symbol: "diamond",
        size: TOUCH_SIZE / 1.3,
        color: fill,
        line: { color: edge, width: 1.25 },
      },
      hovertemplate: "%{customdata}<br>t = %{x:.5g}<extra></extra>",
    };
  });

/**
 * A ring round the event, which a cross would hide.
 * @type {(run: Run, focus: Focus, side: boolean) => PlotlyJson}
 */
export const ringTrace = (run, { frame, track, y }, side) => ({
  x: [run.time(frame)],
  y: [y],
  xaxis: axisOf(side ? track : 0),
  showlegend: false,
  hoverinfo: "skip",
  mode: "markers",
  marker: { symbol: "circle-open", size: 44, color: "var(--ink)" },
});

/** @type {(curves: PlotlyJson[], side: boolean) => PlotlyJson[]} */
export const overlayTraces = (curves, side) =>
  (side ? [0, 1] : [0]).flatMap((lane) =>
    curves.map((curve) => ({ ...curve, xaxis: axisOf(lane), showlegend: lane === 0 })),
  );
