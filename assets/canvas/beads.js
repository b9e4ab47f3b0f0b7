// Paints the present moment beside the paths: the particles as beads, on a wire for each track.
// Like the painter, it needs only a canvas and its axes.

import { TURN, wrapped } from "../player/geometry.js";
import { paintHistogram } from "./histogram.js";
import { blank, cssValue, SAME_ROW } from "./painter.js";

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
const [WIRES, BESIDE_A_RING, SMALLEST_RING, BETWEEN_RINGS] = [44, 20, 96, 11];
const LONGEST_ARROW = 0.16; // of the plot's height

/** @type {(extras: Extras | undefined, width: number) => number} */
const histogramRoom = (extras, width) =>
  extras?.histogram ? Math.round(Math.max(0.15 * width, 64)) : 0;

/**
 * The room that this needs to the right of the paths, on a stage of this size.
 * @type {(extras?: Extras, width?: number, height?: number) => number}
 */
export function roomFor(extras, width = 0, height = 0) {
  const ring = Math.round(Math.max(Math.min(0.3 * width, height - 50), SMALLEST_RING));
  return histogramRoom(extras, width) + (extras?.run.spec.ring ? BESIDE_A_RING + ring : WIRES);
}

export class Beads {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Axes} axes
   * @param {Stroke[]} strokes
   * @param {Extras} [extras]
   */
  constructor(canvas, axes, strokes, extras) {
    const [last, { scale, top, bottom }] = [axes.lanes[axes.lanes.length - 1], axes];
    const width = axes.width - last.left - last.width;
    this.pen = blank(canvas, width, axes.height);
    this.pen.font = `${12 * scale}px ${cssValue("var(--font)")}`;
    this.extras = extras;
    this.axes = axes;
    this.strokes = strokes.map((stroke) => ({ ...stroke, colour: cssValue(stroke.colour) }));
    const own = extras?.run.tracks ?? [];
    this.tracks = [...new Set([...own, ...strokes.map((stroke) => stroke.track)])];
    this.edge = cssValue("var(--edge)");
    this.ink = cssValue("var(--ink)");
    const isRing = Boolean(extras?.run.spec.ring);
    this.histogram = {
      left: scale * (isRing ? BESIDE_A_RING : WIRES),
      width: scale * histogramRoom(extras, axes.width / scale),
      colour: cssValue(own[0]?.colour ?? ""),
      ink: this.ink,
    };
    const across = width - this.histogram.left - this.histogram.width;
    const radius = Math.max(Math.min(across, bottom - top) / 2 - 10 * scale, 1);
    this.ring = isRing ? { column: width - across / 2, row: (top + bottom) / 2, radius } : null;
  }

  clear() {
    this.pen.clearRect(0, 0, 1e5, 1e5);
  }

  /** @param {number} time */
  paint(time) {
    const { pen, extras } = this;
    this.clear();
    const wires = this.tracks.map((_, n) => (this.ring ? this.hoop(n, this.ring) : this.wire(n)));
    for (const stroke of this.strokes) {
      if (time > stroke.run.spec.T * (1 + 1e-12)) continue;
      this.paintBeads(stroke, wires[this.tracks.indexOf(stroke.track)], stroke.run.frameAt(time));
    }
    pen.globalAlpha = 1;
    if (!extras) return;
    const [{ run, arrowTime, histogram }, frame] = [extras, extras.run.frameAt(time)];
    if (arrowTime) this.paintArrows(run, frame, wires[0], arrowTime);
    if (histogram) this.paintCrowd(run, frame, frame ? histogram() : null);
  }

  /**
   * Paints the straight wire of a track.
   * @param {number} n
   * @returns {Wire}
   */
  wire(n) {
    const { y, top, bottom, scale } = this.axes;
    const column = (WIRES * scale * (n + 1)) / (this.tracks.length + 1);
    this.pen.fillStyle = this.edge;
    this.pen.fillRect(column - 0.5, top, 1, bottom - top);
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
  hoop(n, { column, row, radius: outermost }) {
    const [{ pen }, { scale }] = [this, this.axes];
    const radius = Math.max(outermost - n * BETWEEN_RINGS * scale, 1);
    Object.assign(pen, { strokeStyle: this.edge, lineWidth: scale, fillStyle: this.ink });
    pen.beginPath();
    pen.arc(column, row, radius, 0, TURN);
    pen.stroke();
    const inner = radius - 18 * scale;
    const angles = n === this.tracks.length - 1 ? ["0", "π/2", "π", "−π/2"] : [];
    angles.forEach((words, k) => {
      if (inner < (k % 2 ? 30 : 8) * scale) return;
      const left = column + inner * Math.cos((k * TURN) / 4) - pen.measureText(words).width / 2;
      pen.fillText(words, left, row - inner * Math.sin((k * TURN) / 4) + 4 * scale);
    });
    return {
      at: (x) => [column + radius * Math.cos(x), row - radius * Math.sin(x)],
      along: (x, move) => [-radius * move * Math.sin(x), -radius * move * Math.cos(x)],
    };
  }

  /**
   * @param {Stroke} stroke
   * @param {Wire} wire
   * @param {number} frame
   */
  paintBeads({ run, track, particles, colour, opacity }, wire, frame) {
    const [{ pen }, { d }] = [this, run.spec];
    const radius = this.axes.scale * (d <= 12 ? 4.5 : d <= 60 ? 2.5 : 1.5);
    Object.assign(pen, { fillStyle: colour, globalAlpha: Math.max(opacity, 0.5) });
    let last = [NaN, NaN];
    for (const i of particles) {
      const place = wire.at(wrapped(run.spec, track.x[frame * d + i]));
      if (!place || Math.hypot(place[0] - last[0], place[1] - last[1]) < SAME_ROW) continue;
      const [column, row] = place;
      last = place;
      if (d > 60 && !this.ring) {
        pen.fillRect(column - 3 * radius, row - 0.5, 6 * radius, 1);
        continue;
      }
      pen.beginPath();
      pen.arc(column, row, radius, 0, TURN);
      pen.fill();
    }
  }

  /**
   * @param {Run} run
   * @param {number} frame
   * @param {Wire} wire
   * @param {number} time
   */
  paintArrows(run, frame, wire, time) {
    const [{ pen }, { scale, top, bottom }, { d }] = [this, this.axes, run.spec];
    Object.assign(pen, { strokeStyle: this.ink, lineWidth: 1.5 * scale });
    pen.beginPath();
    run.positions(run.tracks[0], frame).forEach((x, i) => {
      const start = wire.at(x);
      const [right, down] = wire.along(x, time * (run.forces?.[frame * d + i] ?? NaN));
      const whole = Math.hypot(right, down);
      if (!start || !(whole >= 1 && whole < Infinity)) return;
      const [length, angle] = [
        Math.min(whole, LONGEST_ARROW * (bottom - top)),
        Math.atan2(down, right),
      ];
      const tip = [start[0] + length * Math.cos(angle), start[1] + length * Math.sin(angle)];
      const head = Math.min(6 * scale, length);
      for (const [turn, size] of [
        [0, length],
        [0.5, head],
        [-0.5, head],
      ]) {
        pen.moveTo(tip[0], tip[1]);
        pen.lineTo(tip[0] - size * Math.cos(angle + turn), tip[1] - size * Math.sin(angle + turn));
      }
    });
    pen.stroke();
  }

  /**
   * @param {Run} run
   * @param {number} frame
   * @param {Curve | null} curve
   */
  paintCrowd(run, frame, curve) {
    const { pen, axes, histogram: place } = this;
    const centre = axes.positionAt((axes.top + axes.bottom) / 2);
    const positions = run.positions(run.tracks[0], frame).map((x) => wrapped(run.spec, x, centre));
    paintHistogram(pen, axes, place, positions, curve, run.spec.walls);
    if (!curve) return;
    const limit = place.width > 110 * axes.scale ? "limit for large d" : "large d";
    const words = `― ${curve.isEquilibrium ? "large t and d" : limit}`;
    pen.fillStyle = this.ink;
    const left = Math.max(place.left, 36 * axes.scale);
    pen.fillText(words, left, axes.bottom + 14 * axes.scale, pen.canvas.clientWidth - left);
  }
}
