// A scene at rest as Plotly's traces, which can be hovered over.

import { wrapped, wrappedPath } from "../player/geometry.js";
import { evenFrames } from "../player/scene.js";

const MOST_POINTS = 120e3; // zooming in brings back the frames left out

/** @param {number} lane */
const axisOf = (lane) => (lane ? "x2" : "x");

/**
 * The paths between two times. Without those, the traces are only the legend.
 * On a ring, the angles are wrapped about `centre`.
 * @type {(scene: Scene, times: Range2 | null, centre: number) => PlotlyJson[]}
 */
export function lineTraces({ tracks, strokes }, times, centre) {
  const paths = strokes.reduce((sum, stroke) => sum + stroke.particles.length, 0);
  const traces = strokes.map(({ track: index, particles, ...style }, n) => {
    const track = tracks[index];
    /** @type {(number | null)[][]} */
    const [x, y, customdata] = [[null], [null], [null]];
    const frames = times ? evenFrames(track.t, times, MOST_POINTS / paths) : [];
    const frameTimes = frames.map((frame) => track.t[frame]);
    for (const i of frames.length ? particles : []) {
      const path = frames.map((frame) => track.x[frame * track.d + i]);
      for (const [time, position] of [...wrappedPath(track, frameTimes, path, centre), [0, NaN]]) {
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

// Plotly's diamond is 1.3 times its size across.
const SYMBOLS = {
  cross: { symbol: "x-thin", across: 1 },
  diamond: { symbol: "diamond", across: 1.3 },
  circle: { symbol: "circle-open", across: 1 },
};

/** @type {(scene: Scene, until: number, centre: number) => PlotlyJson[]} */
export const markTraces = ({ marks, tracks }, until, centre) =>
  marks.map(({ name, lane, shape, size, fill, edge, width, points }, n) => {
    const shown = points.filter(({ t }) => t <= until);
    const { symbol, across } = SYMBOLS[shape];
    const hover = "%{customdata}<br>t = %{x:.5g}<extra></extra>";
    return {
      x: [null, ...shown.map(({ t }) => t)],
      y: [null, ...shown.map(({ y }) => wrapped(tracks[0], y, centre))],
      customdata: ["", ...shown.map(({ words }) => words)],
      xaxis: axisOf(lane),
      name,
      showlegend: Boolean(name) && marks.findIndex((other) => other.name === name) === n,
      legendrank: 100 + n,
      mode: "markers",
      marker: { symbol, size: size / across, color: fill || edge, line: { color: edge, width } },
      ...(name
        ? { hovertemplate: shape === "cross" ? "%{customdata}<br>by t = %{x:.5g}" : hover }
        : { hoverinfo: "skip" }),
    };
  });

/** @type {(curves: PlotlyJson[], side: boolean) => PlotlyJson[]} */
export const overlayTraces = (curves, side) =>
  (side ? [0, 1] : [0]).flatMap((lane) =>
    curves.map((curve) => ({ ...curve, xaxis: axisOf(lane), showlegend: lane === 0 })),
  );
