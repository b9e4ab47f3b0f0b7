// Axes on a canvas, for the saved player: Plotly would make its file twenty times as large.
import { blank, cssValue } from "./painter.js";

/**
 * A canvas drops a line that ends too far away.
 * @type {(values: Range2, from: number, to: number) => Scale}
 */
function toPixels([low, high], from, to) {
  return (value) =>
    from + (to - from) * Math.max(-1e3, Math.min(1e3, (value - low) / (high - low)));
}

/**
 * Paints the grid, the numbers and the walls over the whole of `frame`.
 * @param {HTMLCanvasElement} canvas
 * @param {HTMLElement} frame
 * @param {SavedScene} scene
 * @param {(scale: number) => number} room to leave on the right
 * @returns {Axes}
 */
export function plainAxes(canvas, { clientWidth: width, clientHeight: height }, scene, room) {
  const [pen, scale] = [blank(canvas, width, height), Number(cssValue("var(--scale)"))];
  const [[across, up], [low, high], em] = [scene.ticks, scene.positions, 12 * scale];
  pen.font = `${em}px ${cssValue("var(--font)")}`;
  const left = 2.4 * em + Math.max(...up.texts.map((text) => pen.measureText(text).width));
  const [right, top, bottom] = [width - room(scale), em / 2, height - 2 * em];
  const [x, y] = [toPixels(scene.times, left, right), toPixels(scene.positions, bottom, top)];

  pen.fillStyle = cssValue("var(--grid)");
  for (const t of across.values) pen.fillRect(Math.round(x(t)), top, 1, bottom - top);
  for (const value of up.values) pen.fillRect(left, Math.round(y(value)), right - left, 1);
  Object.assign(pen, {
    fillStyle: cssValue("var(--faint)"),
    textAlign: "right",
    textBaseline: "middle",
  });
  pen.fillRect(left - 1, top, 1, bottom - top);
  pen.fillRect(left, bottom, right - left, 1);
  scene.walls.forEach((wall, n) => {
    pen.fillRect(left, y(wall) - 1.5, right - left, 3);
    pen.fillText("wall", right - 4, y(wall) + (n ? -0.7 : 0.7) * em);
  });

  pen.fillStyle = cssValue("var(--ink)");
  for (const [n, text] of up.texts.entries()) pen.fillText(text, left - em / 2, y(up.values[n]));
  pen.textAlign = "center";
  for (const [n, text] of across.texts.entries())
    pen.fillText(text, x(across.values[n]), bottom + em);
  pen.fillText(across.title, right + 2.4 * em, bottom + em);
  pen.rotate(-Math.PI / 2);
  pen.fillText(up.title, -(top + bottom) / 2, 0.7 * em);

  const lanes = [{ left, width: right - left, x }];
  const positionAt = (/** @type {number} */ row) =>
    high - ((high - low) * (row - top)) / (bottom - top);
  return { width, height, top, bottom, lanes, y, positionAt, scale };
}
