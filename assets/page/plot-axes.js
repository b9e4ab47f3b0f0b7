// Where Plotly has put its axes. This is the only reader of its private `_fullLayout`.
import { toPixels } from "../canvas/axes.js";
import { plots } from "./plots.js";

/**
 * Null if this Plotly keeps them under other names.
 * @type {(element: PlotElement) => Axes | null}
 */
export function axesOf(element) {
  const { xaxis, xaxis2, yaxis, width, height } = element._fullLayout ?? {};
  if (!Number.isFinite(yaxis?._offset + yaxis?._length)) return null;
  const { _offset: top, _length: length } = yaxis;
  const [low, high] = yaxis.range;
  return {
    width,
    height,
    top,
    bottom: top + length,
    lanes: (xaxis2 ? [xaxis, xaxis2] : [xaxis]).map((axis) => ({
      left: axis._offset,
      width: axis._length,
      x: toPixels(axis.range, axis._offset, axis._offset + axis._length),
    })),
    y: toPixels(yaxis.range, top + length, top),
    positionAt: (row) => high - ((high - low) * (row - top)) / length,
    scale: plots.scale,
  };
}
