// Paints the current positions beside the paths: the particles as beads, on a wire for each track.

import { TURN, wrapped } from "../player/geometry.js";
import { paintHistogram } from "./histogram.js";
import { cssValue, resetCanvas, SAME_ROW } from "./painter.js";

/**
 * @import { Run } from "../player/run.js"
 * @import { Stroke } from "../player/strokes.js"
 * @typedef {object} Extras what is painted of a run's first track, beside its beads
 * @property {Run} run
 * @property {(() => Curve | null) | null} [histogram] gives the density to lay over it
 * @property {number | null} [arrowTime] an arrow shows how far the force would carry in this time
 *
 * @typedef {object} Wire
 * @property {(x: number) => Range2 | null} at the pixel of a position, if it is in sight
 * @property {(x: number, move: number) => Range2} along a move from there, in pixels
 */

// Widths in pixels, before the page's scale.
const WIRES = 44;
const BESIDE_A_RING = 20;
const SMALLEST_RING = 96;
const BETWEEN_RINGS = 11;
const LONGEST_ARROW = 0.16; // of the plot's height

/** @type {(extras: Extras | undefined, width: number) => number} */
const histogramWidth = (extras, width) =>
  extras?.histogram ? Math.round(Math.max(0.15 * width, 64)) : 0;

/**
 * The width that this needs to the right of the paths, in a plot of this size.
 * @type {(extras?: Extras, width?: number, height?: number) => number}
 */
export function beadsWidth(extras, width = 0, height = 0) {
  const ring = Math.round(Math.max(Math.min(0.3 * width, height - 50), SMALLEST_RING));
  return histogramWidth(extras, width) + (extras?.run.spec.ring ? BESIDE_A_RING + ring : WIRES);
}

export class Beads {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Axes} axes
   * @param {Stroke[]} strokes
   * @param {Extras} [extras]
   */
  constructor(canvas, axes, strokes, extras) {
    const { lanes, scale, top, bottom } = axes;
    const last = lanes[lanes.length - 1];
    const width = axes.width - last.left - last.width;
    this.ctx = resetCanvas(canvas, width, axes.height);
    this.ctx.font = `${12 * scale}px ${cssValue("var(--font)")}`;
    this.extras = extras;
    this.axes = axes;
    this.scale = scale;
    this.strokes = strokes.map((stroke) => ({ ...stroke, colour: cssValue(stroke.colour) }));
    const own = extras?.run.tracks ?? [];
    this.tracks = [...new Set([...own, ...strokes.map((stroke) => stroke.track)])];
    this.edge = cssValue("var(--edge)");
    this.ink = cssValue("var(--ink)");
    const isRing = Boolean(extras?.run.spec.ring);
    this.histogram = {
      left: scale * (isRing ? BESIDE_A_RING : WIRES),
      width: scale * histogramWidth(extras, axes.width / scale),
      colour: cssValue(own[0]?.colour ?? ""),
      ink: this.ink,
    };
    const across = width - this.histogram.left - this.histogram.width;
    const radius = Math.max(Math.min(across, bottom - top) / 2 - 10 * scale, 1);
    this.ring = isRing ? { column: width - across / 2, row: (top + bottom) / 2, radius } : null;
  }

  clear() {
    this.ctx.clearRect(0, 0, 1e5, 1e5);
  }

  /** @param {number} time */
  paint(time) {
    const { ctx, extras } = this;
    this.clear();
    const wires = this.tracks.map((_, n) =>
      this.ring ? this.ringWire(n, this.ring) : this.lineWire(n),
    );
    for (const stroke of this.strokes) {
      if (time > stroke.run.spec.T * (1 + 1e-12)) continue;
      this.paintBeads(stroke, wires[this.tracks.indexOf(stroke.track)], stroke.run.frameAt(time));
    }
    ctx.globalAlpha = 1;
    if (!extras) return;
    const { run, arrowTime, histogram } = extras;
    const frame = run.frameAt(time);
    if (arrowTime) this.paintArrows(run, frame, wires[0], arrowTime);
    if (histogram) this.paintDensity(run, frame, frame ? histogram() : null);
  }

  /**
   * Paints the straight wire of a track.
   * @param {number} n
   * @returns {Wire}
   */
  lineWire(n) {
    const { y, top, bottom, scale } = this.axes;
    const column = (WIRES * scale * (n + 1)) / (this.tracks.length + 1);
    this.ctx.fillStyle = this.edge;
    this.ctx.fillRect(column - 0.5, top, 1, bottom - top);
    return {
      at: (x) => (y(x) >= top && y(x) <= bottom ? [column, y(x)] : null),
      along: (x, move) => [0, y(x + move) - y(x)],
    };
  }

  /**
   * Paints the round wire of a track. The first is the outermost, and the last has the angles.
   * @param {number} n
   * @param {{column: number, row: number, radius: number}} ring
   * @returns {Wire}
   */
  ringWire(n, { column, row, radius: outermost }) {
    const { ctx, scale } = this;
    const radius = Math.max(outermost - n * BETWEEN_RINGS * scale, 1);
    Object.assign(ctx, { strokeStyle: this.edge, lineWidth: scale, fillStyle: this.ink });
    ctx.beginPath();
    ctx.arc(column, row, radius, 0, TURN);
    ctx.stroke();
    const inner = radius - 18 * scale;
    const angles = n === this.tracks.length - 1 ? ["0", "π/2", "π", "−π/2"] : [];
    angles.forEach((label, k) => {
      if (inner < (k % 2 ? 30 : 8) * scale) return;
      const left = column + inner * Math.cos((k * TURN) / 4) - ctx.measureText(label).width / 2;
      ctx.fillText(label, left, row - inner * Math.sin((k * TURN) / 4) + 4 * scale);
    });
    return {
      at: (x) => [column + radius * Math.cos(x), row - radius * Math.sin(x)],
      along: (x, move) => [-radius * move * Math.sin(x), -radius * move * Math.cos(x)],
    };
  }

  /** @type {(stroke: Stroke, wire: Wire, frame: number) => void} */
  paintBeads({ run, track, particles, colour, opacity }, wire, frame) {
    const { ctx, scale } = this;
    const { d } = run.spec;
    const radius = scale * (d <= 12 ? 4.5 : d <= 60 ? 2.5 : 1.5);
    Object.assign(ctx, { fillStyle: colour, globalAlpha: Math.max(opacity, 0.5) });
    let last = [NaN, NaN];
    for (const i of particles) {
      const place = wire.at(wrapped(run.spec, track.x[frame * d + i]));
      if (!place || Math.hypot(place[0] - last[0], place[1] - last[1]) < SAME_ROW) continue;
      const [column, row] = place;
      last = place;
      if (d > 60 && !this.ring) {
        ctx.fillRect(column - 3 * radius, row - 0.5, 6 * radius, 1);
        continue;
      }
      ctx.beginPath();
      ctx.arc(column, row, radius, 0, TURN);
      ctx.fill();
    }
  }

  /** @type {(run: Run, frame: number, wire: Wire, time: number) => void} */
  paintArrows(run, frame, wire, time) {
    const { ctx, scale, axes } = this;
    Object.assign(ctx, { strokeStyle: this.ink, lineWidth: 1.5 * scale });
    ctx.beginPath();
    run.positions(run.tracks[0], frame).forEach((x, i) => {
      const start = wire.at(x);
      const [right, down] = wire.along(x, time * (run.forces?.[frame * run.spec.d + i] ?? NaN));
      const whole = Math.hypot(right, down);
      if (!start || !(whole >= 1 && whole < Infinity)) return;
      const length = Math.min(whole, LONGEST_ARROW * (axes.bottom - axes.top));
      const angle = Math.atan2(down, right);
      const tip = [start[0] + length * Math.cos(angle), start[1] + length * Math.sin(angle)];
      const head = Math.min(6 * scale, length);
      for (const turn of [0, 0.5, -0.5]) {
        const size = turn === 0 ? length : head; // the shaft, then the two sides of the head
        ctx.moveTo(tip[0], tip[1]);
        ctx.lineTo(tip[0] - size * Math.cos(angle + turn), tip[1] - size * Math.sin(angle + turn));
      }
    });
    ctx.stroke();
  }

  /** @type {(run: Run, frame: number, curve: Curve | null) => void} */
  paintDensity(run, frame, curve) {
    const { ctx, axes, histogram: place } = this;
    const centre = axes.positionAt((axes.top + axes.bottom) / 2);
    const positions = run.positions(run.tracks[0], frame).map((x) => wrapped(run.spec, x, centre));
    paintHistogram(ctx, axes, place, positions, curve, run.spec.walls);
    if (!curve) return;
    const limit = place.width > 110 * axes.scale ? "limit for large d" : "large d";
    const label = `― ${curve.isEquilibrium ? "large t and d" : limit}`;
    ctx.fillStyle = this.ink;
    const left = Math.max(place.left, 36 * axes.scale);
    ctx.fillText(label, left, axes.bottom + 14 * axes.scale, ctx.canvas.clientWidth - left);
  }
}
