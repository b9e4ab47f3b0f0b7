// Axes on a canvas, for the saved player: Plotly would make its file twenty times as large.
import { cssValue, resetCanvas } from "./painter.js";

/**
 * A linear scale. It is clamped, since a canvas drops a line that ends too far away.
 * @type {(values: Range2, from: number, to: number) => Scale}
 */
export function toPixels([low, high], from, to) {
  const slope = (to - from) / (high - low);
  return (value) => from + Math.max(-1e6, Math.min(1e6, (value - low) * slope));
}

/**
 * Paints the grid, the numbers and the walls over the whole of `frame`.
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} frame
 * @param {SavedScene} scene
 * @param {(scale: number) => number} room to leave on the right
 * @returns {Axes}
 */
export function paintAxes(canvas, { clientWidth: width, clientHeight: height }, scene, room) {
  const ctx = resetCanvas(canvas, width, height);
  const scale = Number(cssValue("var(--scale)"));
  const [xTicks, yTicks] = scene.ticks;
  const [low, high] = scene.positions;
  const em = 12 * scale;
  ctx.font = `${em}px ${cssValue("var(--font)")}`;
  const left = 2.4 * em + Math.max(...yTicks.texts.map((text) => ctx.measureText(text).width));
  const [right, top, bottom] = [width - room(scale), em / 2, height - 2 * em];
  const [x, y] = [toPixels(scene.times, left, right), toPixels(scene.positions, bottom, top)];

  ctx.fillStyle = cssValue("var(--grid)");
  for (const t of xTicks.values) ctx.fillRect(Math.round(x(t)), top, 1, bottom - top);
  for (const value of yTicks.values) ctx.fillRect(left, Math.round(y(value)), right - left, 1);
  Object.assign(ctx, {
    fillStyle: cssValue("var(--faint)"),
    textAlign: "right",
    textBaseline: "middle",
  });
  ctx.fillRect(left - 1, top, 1, bottom - top);
  ctx.fillRect(left, bottom, right - left, 1);
  scene.walls.forEach((wall, n) => {
    ctx.fillRect(left, y(wall) - 1.5, right - left, 3);
    ctx.fillText("wall", right - 4, y(wall) + (n ? -0.7 : 0.7) * em);
  });

  ctx.fillStyle = cssValue("var(--ink)");
  for (const [n, text] of yTicks.texts.entries())
    ctx.fillText(text, left - em / 2, y(yTicks.values[n]));
  ctx.textAlign = "center";
  for (const [n, text] of xTicks.texts.entries())
    ctx.fillText(text, x(xTicks.values[n]), bottom + em);
  ctx.fillText(xTicks.title, right + 2.4 * em, bottom + em);
  ctx.rotate(-Math.PI / 2);
  ctx.fillText(yTicks.title, -(top + bottom) / 2, 0.7 * em);

  const lanes = [{ left, width: right - left, x }];
  const positionAt = (/** @type {number} */ row) =>
    high - ((high - low) * (row - top)) / (bottom - top);
  return { width, height, top, bottom, lanes, y, positionAt, scale };
}
