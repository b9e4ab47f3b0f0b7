// Where Plotly has put its axes. This is the only reader of its private `_fullLayout`.
import { plots } from "./plots.js";

/** @type {(axis: Loose, upwards?: boolean) => Scale} */
function toPixels(axis, upwards = false) {
  const [origin, slope] = [axis.range[0], axis._length / (axis.range[1] - axis.range[0])];
  const [start, sign] = upwards ? [axis._offset + axis._length, -1] : [axis._offset, 1];
  // A canvas drops a line that ends too far away.
  return (value) => start + sign * Math.max(-1e6, Math.min(1e6, (value - origin) * slope));
}

/**
 * Null if this Plotly keeps them under other names.
 * @type {(element: PlotElement) => Axes | null}
 */
export function axesOf(element) {
  const { xaxis, xaxis2, yaxis, width, height } = element._fullLayout ?? {};
  if (!Number.isFinite(yaxis?._offset + yaxis?._length)) return null;
  const [top, length, [low, high]] = [yaxis._offset, yaxis._length, yaxis.range];
  return {
    width,
    height,
    top,
    bottom: top + length,
    lanes: (xaxis2 ? [xaxis, xaxis2] : [xaxis]).map((axis) => ({
      left: axis._offset,
      width: axis._length,
      x: toPixels(axis),
    })),
    y: toPixels(yaxis, true),
    positionAt: (row) => high - ((high - low) * (row - top)) / length,
    scale: plots.scale,
  };
}
