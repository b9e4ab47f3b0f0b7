// Paints a playing run on a canvas: Plotly's own traces are too slow for that.

import { wrapped, wrappedPath } from "../player/geometry.js";
import { markSize, TOUCH_SIZE } from "../player/strokes.js";
import { SPELLS, TOUCH_KINDS } from "../player/touches.js";

/**
 * @import { Run } from "../player/run.js"
 * @import { Stroke } from "../player/strokes.js"
 */

export const SAME_ROW = 0.5; // pixels

/** @param {string} text a colour, font or size, which may be written as var(--name) */
export function cssValue(text) {
  const style = getComputedStyle(document.documentElement);
  return text.replace(/var\((--[\w-]+)\)/, (_, name) => style.getPropertyValue(name).trim());
}

/** @type {(canvas: HTMLCanvasElement, width: number, height: number) => CanvasRenderingContext2D} */
export function resetCanvas(canvas, width, height) {
  const ratio = devicePixelRatio;
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(ratio, ratio);
  return context;
}

export class Painter {
  painted = 0;
  /** @type {Map<Stroke, number>} the frame that each has reached, in its own run */
  reached = new Map();

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Axes} axes
   * @param {Run} run
   * @param {Stroke[]} strokes
   */
  constructor(canvas, axes, run, strokes) {
    this.ctx = resetCanvas(canvas, axes.width, axes.height);
    this.axes = axes;
    this.run = run;
    this.centre = axes.positionAt((axes.top + axes.bottom) / 2);
    this.ink = cssValue("var(--ink)");
    this.touchColours = TOUCH_KINDS.map(({ fill, edge }) => ({
      fillStyle: cssValue(fill),
      strokeStyle: cssValue(edge),
    }));
    this.strokes = strokes.map((each) => ({ ...each, colour: cssValue(each.colour) })).reverse();
  }

  clear() {
    this.painted = 0;
    this.reached.clear();
    this.ctx.clearRect(0, 0, 1e5, 1e5);
  }

  /** @param {number} frame */
  paintTo(frame) {
    const { run } = this;
    if (frame < this.painted) this.clear();
    for (const stroke of this.strokes) {
      const [from, to] = [this.reached.get(stroke) ?? 0, stroke.run.frameAt(run.time(frame))];
      if (to > from) this.clipToLane(stroke.lane, (x) => this.paintLines(stroke, x, from, to));
      this.reached.set(stroke, to);
    }
    if (frame === this.painted) return;
    // Lines that come later would cover a mark, so the recent ones are painted again.
    const since = this.painted - run.spec.frames / SPELLS - 1;
    this.clipToLane(0, (x) => this.paintTouches(x, since, frame));
    run.tracks.forEach((track, n) => {
      this.clipToLane(n, (x) => this.paintMarks(track, x, since, frame));
    });
    this.painted = frame;
  }

  /**
   * @param {number} lane
   * @param {(x: Scale) => void} paint
   */
  clipToLane(lane, paint) {
    const { ctx, axes } = this;
    const { left, width, x } = axes.lanes[lane] ?? axes.lanes[0];
    ctx.save();
    ctx.beginPath();
    ctx.rect(left, axes.top, width, axes.bottom - axes.top);
    ctx.clip();
    paint(x);
    ctx.restore();
  }

  /** @type {(stroke: Stroke, x: Scale, from: number, to: number) => void} */
  paintLines({ run, track, particles, colour, width, opacity }, x, from, to) {
    const { ctx } = this;
    const { y, scale } = this.axes;
    const { d } = run.spec;
    const columns = Array.from({ length: to - from + 1 }, (_, k) => x(run.time(from + k)));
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
      if (run.spec.ring) {
        const path = columns.map((_, k) => track.x[(from + k) * d + i]);
        this.polyline(wrappedPath(run.spec, columns, path, this.centre));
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

  /** @type {(x: Scale, from: number, to: number) => void} */
  paintTouches(x, from, to) {
    const { ctx, axes, run } = this;
    const arm = (TOUCH_SIZE * axes.scale) / 2;
    for (const { frame, y, kind } of run.touches.marks) {
      if (frame <= from || frame > to) continue;
      const [column, row] = [x(run.time(frame)), axes.y(wrapped(run.spec, y, this.centre))];
      Object.assign(ctx, this.touchColours[kind], { lineWidth: 1.25 * axes.scale });
      ctx.beginPath();
      ctx.moveTo(column - arm, row);
      ctx.lineTo(column, row - arm);
      ctx.lineTo(column + arm, row);
      ctx.lineTo(column, row + arm);
      ctx.closePath();
      ctx.fill();
      ctx.stroke();
    }
  }

  /** @type {(track: Track, x: Scale, from: number, to: number) => void} */
  paintMarks(track, x, from, to) {
    const { ctx, axes, run } = this;
    const arm = (markSize(run) * axes.scale) / 2;
    Object.assign(ctx, { strokeStyle: this.ink, lineWidth: arm / 2.75 });
    ctx.beginPath();
    for (const { frame, y } of track.marks) {
      if (frame <= from || frame > to) continue;
      const [column, row] = [x(run.time(frame)), axes.y(wrapped(run.spec, y, this.centre))];
      for (const side of [-arm, arm]) {
        ctx.moveTo(column - arm, row - side);
        ctx.lineTo(column + arm, row + side);
      }
    }
    ctx.stroke();
  }
}
