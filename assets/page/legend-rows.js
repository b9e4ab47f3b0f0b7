// Fits a Plotly legend that stands above its plot. Left alone, Plotly cuts a long name off, gives
// every entry the width of the widest, and leaves the right margin unused.

import { wrapLines } from "../canvas/text.js";
import { make } from "./dom.js";

const BESIDE_NAME = 46; // pixels: an entry's symbol, and the gaps round it
const ruler = /** @type {CanvasRenderingContext2D} */ (make("canvas").getContext("2d"));

/** @param {string} text */
const widthOf = (text) => ruler.measureText(text).width;

/** @type {(widths: number[], room: number) => number} */
function widestRow(widths, room) {
  let [row, widest] = [0, 0];
  for (const width of widths) {
    row = row + width > room ? width : row + width;
    widest = Math.max(widest, row);
  }
  return widest;
}

/** @param {Figure} figure it is changed in place, and has its width */
export function fitLegend({ data, layout }) {
  const { legend, margin, font, shapes = [] } = layout;
  if (!legend || layout.showlegend === false) return;
  /** @type {PlotlyJson[]} */
  const entries = [...data, ...shapes].filter((each) => each.name && each.showlegend !== false);
  entries.sort((a, b) => (a.legendrank ?? 1000) - (b.legendrank ?? 1000));
  const room = layout.width - margin.l;
  ruler.font = `${font.size}px ${font.family}`;
  const widths = entries.map((entry, n) => {
    const lines = String(entry.name)
      .split("<br>")
      .flatMap((part) => wrapLines(ruler, part, room - BESIDE_NAME));
    // Plotly packs groups at their own widths.
    Object.assign(entry, { name: lines.join("<br>"), legendgroup: String(n) });
    return BESIDE_NAME + Math.max(...lines.map(widthOf));
  });
  Object.assign(legend, { traceorder: "grouped", tracegroupgap: 0, maxheight: 1000 });
  // Only a legend that is anchored in the right margin may run into it.
  const x = widestRow(widths, room) / (room - margin.r);
  if (x > 1) Object.assign(legend, { x, xanchor: "right" });
}
