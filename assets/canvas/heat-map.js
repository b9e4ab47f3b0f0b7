// A matrix as a heat map.

import { frameAt, rounded } from "../player/helpers.js";
import { cssValue } from "./painter.js";
import { wrapLines } from "./text.js";

const KEY_SHADES = 31;

/**
 * Paints the entries row by row, from the pen's origin. Their colours are full at `limit`.
 * @type {(ctx: Pen, entries: Floats, columns: number, limit: number, cell?: Range2) => void}
 */
export function paintEntries(ctx, entries, columns, limit, [width, height] = [1, 1]) {
  const [negative, positive] = ["var(--negative)", "var(--positive)"].map(cssValue);
  entries.forEach((value, n) => {
    ctx.globalAlpha = Math.min(Math.abs(value) / limit, 1);
    ctx.fillStyle = value > 0 ? positive : negative;
    ctx.fillRect((n % columns) * width, Math.floor(n / columns) * height, width, height);
  });
  ctx.globalAlpha = 1;
}

/** @param {number} limit */
export const keyEnds = (limit) => [`≤ ${rounded(-limit)}`, `≥ ${rounded(limit)}`];

/**
 * The matrix at this time, with its key and its words, in a column of this size.
 * @type {(ctx: Pen, matrix: NonNullable<Picture["matrix"]>, time: number, size: Size) => void}
 */
export function paintMatrix(ctx, { t, x, d: count, limit, words }, time, { width, height, scale }) {
  const [d, frame, em] = [Math.sqrt(count), frameAt(t, time), 11 * scale];
  ctx.save();
  ctx.font = `${em}px ${cssValue("var(--font)")}`;
  const lines = wrapLines(ctx, words, width);
  const below = 1.3 * em * (lines.length + 2.5);
  const cell = Math.max(Math.floor(Math.min(width, height - below) / d), 1);
  const side = cell * d;
  ctx.translate(0, Math.round((height - side - below) / 2));
  paintEntries(ctx, x.subarray(frame * count, (frame + 1) * count), d, limit, [cell, cell]);
  ctx.translate(0, side + Math.round(em / 2));
  const shades = Float64Array.from(
    { length: KEY_SHADES },
    (_, k) => (2 * k) / (KEY_SHADES - 1) - 1,
  );
  paintEntries(ctx, shades, KEY_SHADES, 1, [side / KEY_SHADES, 0.7 * em]);
  const [low, high] = keyEnds(limit);
  Object.assign(ctx, { fillStyle: cssValue("var(--faint)"), textAlign: "right" });
  ctx.fillText(high, side, 1.8 * em);
  ctx.textAlign = "left";
  for (const [n, line] of [low, ...lines].entries()) ctx.fillText(line, 0, (1.8 + 1.3 * n) * em);
  ctx.restore();
}
