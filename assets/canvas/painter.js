// Paints a scene's paths and marks, bit by bit as it plays: Plotly's traces are too slow for that.

import { TURN, wrapped, wrappedPath } from "../player/geometry.js";
import { frameAt } from "../player/helpers.js";
import { SPELLS } from "../player/touches.js";

export const SAME_ROW = 0.5; // pixels

/** @param {string} text a colour, font or size, which may be written as var(--name) */
export function cssValue(text) {
  const style = getComputedStyle(document.documentElement);
  return text.replace(/var\((--[\w-]+)\)/, (_, name) => style.getPropertyValue(name).trim());
}

/** @type {(canvas: HTMLCanvasElement, width: number, height: number, ratio?: number) => CanvasRenderingContext2D} */
export function resetCanvas(canvas, width, height, ratio = devicePixelRatio) {
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(ratio, ratio);
  return context;
}

/** @param {Pen} ctx */
export const erase = (ctx) => ctx.clearRect(-1e4, -1e4, 1e5, 1e5);

/** @type {(ctx: Pen, axes: Axes, lane: number, paint: (x: Scale) => void) => void} */
export function clipToLane(ctx, axes, lane, paint) {
  const { left, width, x } = axes.lanes[lane] ?? axes.lanes[0];
  ctx.save();
  ctx.beginPath();
  ctx.rect(left, axes.top, width, axes.bottom - axes.top);
  ctx.clip();
  paint(x);
  ctx.restore();
}

/** @type {(ctx: Pen, marks: Marks, pixels: Range2[], scale: number) => void} */
export function paintMarks(ctx, { shape, size, fill, edge, width }, pixels, scale) {
  const arm = (size * scale) / 2;
  Object.assign(ctx, { strokeStyle: cssValue(edge), lineWidth: width * scale });
  if (fill) ctx.fillStyle = cssValue(fill);
  for (const [column, row] of pixels) {
    ctx.beginPath();
    if (shape === "circle") ctx.arc(column, row, arm, 0, TURN);
    else if (shape === "cross") {
      for (const side of [-arm, arm]) {
        ctx.moveTo(column - arm, row - side);
        ctx.lineTo(column + arm, row + side);
      }
    } else {
      ctx.moveTo(column - arm, row);
      ctx.lineTo(column, row - arm);
      ctx.lineTo(column + arm, row);
      ctx.lineTo(column, row + arm);
      ctx.closePath();
    }
    if (fill) ctx.fill();
    ctx.stroke();
  }
}

export class Painter {
  painted = -Infinity; // a time

  /**
   * @param {Pen} ctx
   * @param {Axes} axes
   * @param {Scene} scene
   */
  constructor(ctx, axes, scene) {
    this.ctx = ctx;
    this.axes = axes;
    this.scene = scene;
    this.centre = axes.positionAt((axes.top + axes.bottom) / 2);
    this.strokes = scene.strokes.map((one) => ({ ...one, colour: cssValue(one.colour) })).reverse();
  }

  clear() {
    this.painted = -Infinity;
    erase(this.ctx);
  }

  /** @param {number} time */
  paintTo(time) {
    const { ctx, axes, scene } = this;
    if (time === this.painted) return;
    if (time < this.painted) this.clear();
    for (const stroke of this.strokes) {
      const { t } = scene.tracks[stroke.track];
      const [from, to] = [frameAt(t, this.painted), frameAt(t, time)];
      if (to > from)
        clipToLane(ctx, axes, stroke.lane, (x) => this.paintLines(stroke, x, from, to));
    }
    // Lines that come later would cover a mark, so the recent ones are painted again.
    const [first] = scene.tracks;
    const since = this.painted - (first.end - first.t[0]) / SPELLS;
    for (const marks of scene.marks) {
      const recent = marks.points.filter(({ t }) => t >= since && t <= time);
      if (!recent.length) continue;
      const row = (/** @type {number} */ y) => axes.y(wrapped(first, y, this.centre));
      clipToLane(ctx, axes, marks.lane, (x) => {
        const pixels = recent.map(({ t, y }) => /** @type {Range2} */ ([x(t), row(y)]));
        paintMarks(ctx, marks, pixels, axes.scale);
      });
    }
    this.painted = time;
  }

  /** @type {(stroke: Stroke, x: Scale, from: number, to: number) => void} */
  paintLines({ track: index, particles, colour, width, opacity }, x, from, to) {
    const { ctx } = this;
    const { y, scale } = this.axes;
    const track = this.scene.tracks[index];
    const { d } = track;
    const columns = Array.from({ length: to - from + 1 }, (_, k) => x(track.t[from + k]));
    Object.assign(ctx, { strokeStyle: colour, lineWidth: width * scale, globalAlpha: opacity });
    ctx.lineJoin = "bevel";
    let [rows, last] = [columns.map(() => NaN), columns.map(() => NaN)];
    for (const i of particles) {
      // With many particles, most paths would only be painted over their neighbour's.
      let isHidden = true;
      for (let k = 0; k < columns.length; k++) {
        rows[k] = y(track.x[(from + k) * d + i]);
        isHidden &&= Math.abs(rows[k] - last[k]) < SAME_ROW;
      }
      if (isHidden) continue;
      ctx.beginPath();
      if (track.ring) {
        const path = columns.map((_, k) => track.x[(from + k) * d + i]);
        this.polyline(wrappedPath(track, columns, path, this.centre));
      } else {
        for (let k = 0; k < columns.length; k++) ctx.lineTo(columns[k], rows[k]);
      }
      ctx.stroke();
      [rows, last] = [last, rows];
    }
  }

  /** @param {Range2[]} points each a column and a position, with NaN for a break */
  polyline(points) {
    points.forEach(([column, position], k) => {
      if (k > 0 && !Number.isNaN(points[k - 1][1])) this.ctx.lineTo(column, this.axes.y(position));
      else this.ctx.moveTo(column, this.axes.y(position));
    });
  }
}
