// Paints the present moment beside the paths: the particles as beads on one line for each track.
// Like the painter, it needs only a canvas and its axes.
import { paintHistogram } from "./histogram.js";
import { blank, SAME_ROW } from "./painter.js";

/**
 * @import { Run } from "./run.js"
 * @import { Stroke } from "./picture.js"
 * @typedef {object} Extras what is painted of a run's first track, beside its beads
 * @property {Run} run
 * @property {(() => Curve | null) | null} [histogram] gives the density to lay over it
 */

const BEADS = 44; // pixels wide, before the page's scale

/**
 * The room that this needs to the right of the paths, on a stage of this width.
 * @type {(extras?: Extras, width?: number) => number}
 */
export const roomFor = (extras, width = 0) =>
  BEADS + (extras?.histogram ? Math.round(Math.max(0.15 * width, 64)) : 0);

export class Beads {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Axes} axes
   * @param {Stroke[]} strokes
   * @param {Extras} [extras]
   */
  constructor(canvas, axes, strokes, extras) {
    const last = axes.lanes[axes.lanes.length - 1];
    this.width = axes.width - last.left - last.width;
    this.pen = blank(canvas, this.width, axes.height);
    this.pen.font = `${12 * axes.scale}px ${axes.look("var(--font)")}`;
    this.extras = extras;
    this.axes = axes;
    this.strokes = strokes.map((stroke) => ({ ...stroke, colour: axes.look(stroke.colour) }));
    const own = extras?.run.tracks ?? [];
    this.tracks = [...new Set([...own, ...strokes.map((stroke) => stroke.track)])];
    this.wire = axes.look("var(--edge)");
    this.ink = axes.look("var(--ink)");
    this.mainColour = axes.look(extras?.run.tracks[0].colour ?? "");
  }

  clear() {
    this.pen.clearRect(0, 0, 1e5, 1e5);
  }

  /** @param {Track} track */
  columnOf(track) {
    const share = (this.tracks.indexOf(track) + 1) / (this.tracks.length + 1);
    return share * BEADS * this.axes.scale;
  }

  /** @param {number} time */
  paint(time) {
    const { pen } = this;
    const { top, bottom } = this.axes;
    this.clear();
    pen.fillStyle = this.wire;
    for (const track of this.tracks) pen.fillRect(this.columnOf(track) - 0.5, top, 1, bottom - top);
    for (const stroke of this.strokes) {
      if (time <= stroke.run.spec.T * (1 + 1e-12))
        this.paintBeads(stroke, stroke.run.frameAt(time));
    }
    pen.globalAlpha = 1;
    if (this.extras) this.paintExtras(this.extras, this.extras.run.frameAt(time));
  }

  /**
   * @param {Extras} extras
   * @param {number} frame
   */
  paintExtras({ run, histogram }, frame) {
    const [{ pen, axes, ink }, { d }] = [this, run.spec];
    const positions = run.tracks[0].x.subarray(frame * d, (frame + 1) * d);
    if (!histogram) return;
    const [left, curve] = [BEADS * axes.scale, frame ? histogram() : null];
    const place = { left, width: this.width - left, colour: this.mainColour, ink };
    paintHistogram(pen, axes, place, positions, curve);
    pen.fillStyle = ink;
    const words = curve ? `― ${place.width > 110 * axes.scale ? "limit for " : ""}large d` : "";
    pen.fillText(words, left, axes.bottom + 14 * axes.scale, place.width);
  }

  /**
   * @param {Stroke} stroke
   * @param {number} frame
   */
  paintBeads({ run, track, particles, colour, opacity }, frame) {
    const { pen } = this;
    const { y, top, bottom, scale } = this.axes;
    const [{ d }, column] = [run.spec, this.columnOf(track)];
    const radius = scale * (d <= 12 ? 4.5 : d <= 60 ? 2.5 : 1.5);
    Object.assign(pen, { fillStyle: colour, globalAlpha: Math.max(opacity, 0.5) });
    let last = NaN;
    for (const i of particles) {
      const row = y(track.x[frame * d + i]);
      if (!(row >= top && row <= bottom) || Math.abs(row - last) < SAME_ROW) continue;
      last = row;
      if (d > 60) {
        pen.fillRect(column - 3 * radius, row - 0.5, 6 * radius, 1);
        continue;
      }
      pen.beginPath();
      pen.arc(column, row, radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}
