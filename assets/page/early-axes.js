// Stands in for Plotly's axes and legend until Plotly has arrived. The numbers here are Plotly's
// own, so that nothing moves when it takes over.
import { paintAxes } from "../canvas/axes.js";
import { legendOf, SAMPLE } from "../canvas/legend.js";
import { cssValue } from "../canvas/painter.js";

const GAP = 5; // pixels, round a legend and between its entries
const BEFORE_NAME = 40;

/**
 * @param {Pen} ctx
 * @param {Scene} scene
 * @param {PlotlyJson} layout as Plotly would get it, with its size
 * @param {number} scale
 */
export function paintEarlyAxes(ctx, scene, { width, height, margin, font, legend }, scale) {
  ctx.font = `${font.size}px ${font.family}`;
  const [left, right] = [Math.round(margin.l), width - Math.round(margin.r)];
  const rowHeight = Math.max(1.3 * font.size, 16) + 3;
  let [column, row] = [left, 0];
  const entries = legendOf(scene).map((entry) => {
    const across = BEFORE_NAME + ctx.measureText(entry.name).width + GAP;
    if (column > left && column + across > width) [column, row] = [left, row + rowHeight];
    column += across;
    return { ...entry, x: column - across, y: row + rowHeight / 2 };
  });
  // The legend pushes the plot down. It stands above it by a share of the plot's height.
  const pad = Math.min(12, margin.t, margin.b);
  const legendHeight = Math.ceil(row + rowHeight + 2 * GAP) + pad;
  const bottom = height - Math.round(margin.b);
  const top = Math.round((legendHeight + (legend.y - 1) * bottom) / legend.y);
  for (const { name, paint, x, y } of entries) {
    ctx.save();
    ctx.translate(x + GAP + 1, pad + GAP + y - SAMPLE.height / 2);
    Object.assign(ctx, { fillStyle: cssValue("var(--ink)"), textBaseline: "middle" });
    ctx.fillText(name, BEFORE_NAME - GAP - 1, SAMPLE.height / 2);
    paint(ctx);
    ctx.restore();
  }
  return paintAxes(ctx, scene, { width, height, scale }, { left, right, top, bottom });
}
