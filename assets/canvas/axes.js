// The axes of a saved picture, with all that stands still on them. The page has them too, until
// Plotly has arrived.
import { beadsWidth } from "./beads.js";
import { clipToLane, cssValue } from "./painter.js";

const ANGLES = ["−π", "−π/2", "0", "π/2", "π"];
const LANE = 0.47; // of the width, for each of two
/** @type {Record<string, number[]>} */
const DASHES = { dash: [9, 9], dot: [3, 3] };

/**
 * A linear scale. It is clamped, since a canvas drops a line that ends too far away.
 * @type {(values: Range2, from: number, to: number) => Scale}
 */
export function toPixels([low, high], from, to) {
  const slope = (to - from) / (high - low);
  return (value) => from + Math.max(-1e6, Math.min(1e6, (value - low) * slope));
}

/**
 * Round numbers in a range, with as many digits as tell them apart.
 * @type {(range: Range2, most: number) => {value: number, text: string}[]}
 */
export function ticksOf([low, high], most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * ([1, 2, 5].find((n) => (high - low) / (n * power) <= most) ?? 10);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  const digits = Math.min(String(Math.max(-first, last)).length + 2, 17);
  return Array.from({ length: last - first + 1 }, (_, k) => {
    const value = Number(((first + k) * step).toPrecision(digits));
    const text = Math.abs(value) >= 1e7 ? value.toExponential() : String(value);
    return { value, text: text.replaceAll("-", "−") };
  });
}

/**
 * How many Plotly allows. It takes the next step up when one fits exactly.
 * @type {(pixels: number, apart: number) => number}
 */
const plotlyTicks = (pixels, apart) => Math.min(Math.max(pixels / apart, 4), 9) + 1 - 1e-6;

/** @type {(scene: Scene, most: number) => ReturnType<typeof ticksOf>} */
function positionTicks({ tracks, positions: [low, high] }, most) {
  if (!tracks[0].ring || high - low < Math.PI) return ticksOf([low, high], most);
  const angles = ANGLES.map((text, k) => ({ value: ((k - 2) * Math.PI) / 2, text }));
  return angles.filter(({ value }) => value >= low && value <= high);
}

/** @type {(ctx: Pen, line: Line, scale: number) => void} */
export function setLine(ctx, { color, width, dash = "" }, scale) {
  Object.assign(ctx, { strokeStyle: cssValue(color), lineWidth: width * scale });
  ctx.setLineDash((DASHES[dash] ?? []).map((length) => length * scale));
}

/**
 * Paints the grid, the numbers, the walls and the overlays, and leaves room for the beads.
 * @param {Pen} ctx
 * @param {Scene} scene
 * @param {Size} size
 * @param {Record<"left" | "right" | "top" | "bottom", number>} [area] where Plotly will put the
 *   plot. The ticks are then Plotly's too.
 * @returns {Axes}
 */
export function paintAxes(ctx, scene, { width, height, scale }, area) {
  const [low, high] = scene.positions;
  const em = 12 * scale;
  const yTicks = positionTicks(scene, area ? plotlyTicks(area.bottom - area.top, 40) : 9);
  ctx.save();
  ctx.font = `${em}px ${cssValue("var(--font)")}`;
  const labels = Math.max(0, ...yTicks.map(({ text }) => ctx.measureText(text).width));
  const { left, right, top, bottom } = area ?? {
    left: 2.4 * em + labels,
    right: width - scale * beadsWidth(scene, width / scale, height / scale),
    top: em / 2,
    bottom: height - 2 * em,
  };
  const across = (right - left) * (scene.side ? LANE : 1);
  const lanes = (scene.side ? [left, right - across] : [left]).map((start) => ({
    left: start,
    width: across,
    x: toPixels(scene.times, start, start + across),
  }));
  const y = toPixels(scene.positions, bottom, top);
  const positionAt = (/** @type {number} */ row) =>
    high - ((high - low) * (row - top)) / (bottom - top);
  const axes = { width, height, top, bottom, lanes, y, positionAt, scale };

  Object.assign(ctx, { textAlign: "center", textBaseline: "middle" });
  const most = area ? plotlyTicks(across, 80) : Math.max(3, Math.min(across / (5 * em), 8));
  const xTicks = ticksOf(scene.times, most);
  for (const { left, width, x } of lanes) {
    ctx.fillStyle = cssValue("var(--grid)");
    for (const { value } of xTicks) ctx.fillRect(Math.round(x(value)), top, 1, bottom - top);
    for (const { value } of yTicks) ctx.fillRect(left, Math.round(y(value)), width, 1);
    if (scene.moment !== null) ctx.fillRect(x(scene.moment) - 2, top, 4, bottom - top);
    ctx.fillStyle = cssValue("var(--faint)");
    ctx.fillRect(left, bottom, width, 1);
    ctx.fillStyle = cssValue("var(--ink)");
    for (const { value, text } of xTicks) ctx.fillText(text, x(value), bottom + em);
  }
  ctx.fillText("t", right + 2.4 * em, bottom + em);
  ctx.textAlign = "right";
  for (const { value, text } of yTicks) ctx.fillText(text, left - em / 2, y(value));
  ctx.fillStyle = cssValue("var(--faint)");
  ctx.fillRect(left - 1, top, 1, bottom - top);
  scene.walls.forEach((wall, n) => {
    const outside = n ? -4 : 4; // or it would hide a path that hugs it
    if (wall >= low && wall <= high)
      ctx.fillRect(left, y(wall) + outside - 1.5 * scale, right - left, 3 * scale);
  });
  Object.assign(ctx, { textAlign: "center", fillStyle: cssValue("var(--ink)") });
  if (area) ctx.font = `${Math.round(1.2 * em)}px ${cssValue("var(--font)")}`;
  ctx.rotate(-Math.PI / 2);
  ctx.fillText(
    scene.tracks[0].ring ? "angle" : "position",
    -(top + bottom) / 2,
    left - labels - 1.7 * em,
  );
  ctx.restore();

  for (const lane of lanes.keys()) {
    for (const overlay of scene.overlays)
      clipToLane(ctx, axes, lane, (x) => paintOverlay(ctx, overlay, x, axes));
  }
  return axes;
}

/** @type {(ctx: Pen, overlay: Overlay, x: Scale, axes: Axes) => void} */
function paintOverlay(ctx, overlay, x, { y, scale }) {
  setLine(ctx, overlay.line, scale);
  ctx.beginPath();
  overlay.y.forEach((position, k) => {
    if (position === null) return;
    const move = k > 0 && overlay.y[k - 1] !== null ? "lineTo" : "moveTo";
    ctx[move](x(overlay.x[k] ?? NaN), y(position));
  });
  ctx.stroke();
}
