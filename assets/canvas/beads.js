// Paints the current positions beside the paths: the particles as beads, on a wire for each track.

import { TURN, wrapped } from "../player/geometry.js";
import { frameAt } from "../player/helpers.js";
import { paintHistogram } from "./histogram.js";
import { cssValue, SAME_ROW } from "./painter.js";

/**
 * @typedef {object} Wire
 * @property {(x: number) => Range2 | null} at the pixel of a position, if it is in sight
 * @property {(x: number, move: number) => Range2} along a move from there, in pixels
 */

// Widths in pixels, before the page's scale.
const WIRES = 44;
const BESIDE_A_RING = 20;
const SMALLEST_RING = 88;
const AXIS_ROOM = 90;
const BETWEEN_RINGS = 11;
const LONGEST_ARROW = 0.16; // of the plot's height

/** @type {(scene: Scene, width: number) => number} */
const histogramWidth = ({ densities, tracks: [{ ring }] }, width) =>
  densities ? Math.round(ring ? Math.max(0.1 * width, 44) : Math.max(0.15 * width, 64)) : 0;

/**
 * The width that this needs to the right of the paths, in a plot of this size.
 * @type {(scene: Scene, width: number, height: number) => number}
 */
export function beadsWidth(scene, width, height) {
  const share = scene.densities ? 0.18 : 0.3; // the paths keep most of the plot
  const most = Math.min(share * width, width / 2 - AXIS_ROOM, height - 50);
  const ring = Math.round(Math.max(most, SMALLEST_RING));
  return histogramWidth(scene, width) + (scene.tracks[0].ring ? BESIDE_A_RING + ring : WIRES);
}

/** @param {Axes} axes the column where the paths end, which is 0 for the beads' pen */
export const beadsLeft = ({ lanes }) => Math.max(...lanes.map(({ left, width }) => left + width));

export class Beads {
  /**
   * @param {Pen} ctx
   * @param {Axes} axes
   * @param {Scene} scene
   */
  constructor(ctx, axes, scene) {
    const { scale, top, bottom } = axes;
    const width = axes.width - beadsLeft(axes);
    this.ctx = ctx;
    this.font = `${12 * scale}px ${cssValue("var(--font)")}`;
    this.scene = scene;
    this.axes = axes;
    this.scale = scale;
    this.strokes = scene.strokes.map((stroke) => ({ ...stroke, colour: cssValue(stroke.colour) }));
    this.tracks = scene.tracks;
    this.edge = cssValue("var(--edge)");
    this.ink = cssValue("var(--ink)");
    const [{ ring: isRing, colour }] = scene.tracks;
    this.histogram = {
      left: scale * (isRing ? BESIDE_A_RING : WIRES),
      width: scale * histogramWidth(scene, axes.width / scale),
      colour: cssValue(colour),
      ink: this.ink,
    };
    const across = width - this.histogram.left - this.histogram.width;
    const radius = Math.max(Math.min(across, bottom - top) / 2 - 10 * scale, 1);
    this.ring = isRing ? { column: width - across / 2, row: (top + bottom) / 2, radius } : null;
  }

  /** @param {number} time */
  paint(time) {
    const { ctx, tracks } = this;
    Object.assign(ctx, { font: this.font, textAlign: "left", textBaseline: "alphabetic" });
    const wires = tracks.map((_, n) =>
      this.ring ? this.ringWire(n, this.ring) : this.lineWire(n),
    );
    for (const stroke of this.strokes) {
      const { t, end } = tracks[stroke.track];
      if (time > end + 1e-12 * Math.abs(end)) continue;
      this.paintBeads(stroke, wires[stroke.track], frameAt(t, time));
    }
    ctx.globalAlpha = 1;
    const { arrowTime, densities } = this.scene;
    const [{ t, x, d, forces }] = tracks;
    const frame = frameAt(t, time);
    const now = (/** @type {Floats} */ values) => values.subarray(frame * d, (frame + 1) * d);
    if (arrowTime && forces) this.paintArrows(now(x), now(forces), wires[0], arrowTime);
    if (densities) this.paintDensity(now(x), time ? nearest(densities, time) : null);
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
  paintBeads({ track: index, particles, colour, opacity }, wire, frame) {
    const { ctx, scale } = this;
    const track = this.tracks[index];
    const { d } = track;
    const radius = scale * (d <= 12 ? 4.5 : d <= 60 ? 2.5 : 1.5);
    Object.assign(ctx, { fillStyle: colour, globalAlpha: Math.max(opacity, 0.5) });
    let last = [NaN, NaN];
    for (const i of particles) {
      const place = wire.at(wrapped(track, track.x[frame * d + i]));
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

  /** @type {(positions: Floats, forces: Floats, wire: Wire, time: number) => void} */
  paintArrows(positions, forces, wire, time) {
    const { ctx, scale, axes } = this;
    Object.assign(ctx, { strokeStyle: this.ink, lineWidth: 1.5 * scale });
    ctx.beginPath();
    positions.forEach((x, i) => {
      const start = wire.at(x);
      const [right, down] = wire.along(x, time * forces[i]);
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

  /** @type {(unwrapped: Floats, curve: Curve | null) => void} */
  paintDensity(unwrapped, curve) {
    const { ctx, axes, histogram: place } = this;
    const centre = axes.positionAt((axes.top + axes.bottom) / 2);
    const positions = unwrapped.map((x) => wrapped(this.tracks[0], x, centre));
    paintHistogram(ctx, axes, place, positions, curve, this.scene.walls);
    if (!curve) return;
    const [long, short] = curve.isComputed
      ? ["computed limit", "computed"]
      : ["limit for large d", "large d"];
    const limit = place.width > 110 * axes.scale ? long : short;
    const label = `― ${curve.isEquilibrium ? "large t and d" : limit}`;
    ctx.fillStyle = this.ink;
    const left = Math.max(place.left, 36 * axes.scale);
    ctx.fillText(label, left, axes.bottom + 14 * axes.scale, axes.width - beadsLeft(axes) - left);
  }
}

/** @type {(densities: Density[], time: number) => Curve | null} */
function nearest(densities, time) {
  const distances = densities.map(({ t }) => Math.abs(t - time));
  return densities[distances.indexOf(Math.min(...distances))]?.curve ?? null;
}
