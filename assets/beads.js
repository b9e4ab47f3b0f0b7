// Paints the present moment beside the paths: the particles as beads on one line for each track.
// Like the painter, it needs only a canvas and its axes.
import { blank } from "./painter.js";

/** @import { Stroke } from "./picture.js" */

const ROOM = { beads: 44 }; // in pixels, before the page's scale

/** The width that this needs to the right of the paths. */
export const roomFor = () => ROOM.beads;

export class Beads {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Axes} axes
   * @param {Stroke[]} strokes
   */
  constructor(canvas, axes, strokes) {
    const last = axes.lanes[axes.lanes.length - 1];
    this.pen = blank(canvas, axes.width - last.left - last.width, axes.height);
    this.axes = axes;
    this.strokes = strokes.map((stroke) => ({ ...stroke, colour: axes.look(stroke.colour) }));
    this.tracks = [...new Set(strokes.map((stroke) => stroke.track))];
    this.wire = axes.look("var(--edge)");
  }

  clear() {
    this.pen.clearRect(0, 0, 1e5, 1e5);
  }

  /** @param {Track} track */
  columnOf(track) {
    const share = (this.tracks.indexOf(track) + 1) / (this.tracks.length + 1);
    return share * ROOM.beads * this.axes.scale;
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
    for (const i of particles) {
      const row = y(track.x[frame * d + i]);
      if (!(row >= top && row <= bottom)) continue;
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
