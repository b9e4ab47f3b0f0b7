// Paints a playing run on a canvas over Plotly's axes. Plotly's own traces are too slow for that.
import { byId } from "./page.js";
import { plots } from "./plots.js";
import { view } from "./view.js";

/**
 * @import { Run } from "./run.js"
 * @typedef {object} Lane one scheme's part of the picture
 * @property {Track} track
 * @property {[left: number, top: number, width: number, height: number]} box
 * @property {(time: number) => number} x
 * @property {string} colour
 * @property {number} width
 * @property {number} mark
 */

/**
 * How a track is drawn, here and as a Plotly trace.
 * @type {(run: Run, n: number) => {width: number, mark: number}}
 */
export function styleOf(run, n) {
  const { d } = run.spec;
  const width = d <= 12 ? 1.6 : d <= 60 ? 1.1 : 0.8;
  const covered = n > 0 && view.settings.layout !== "side";
  return { width: covered ? 0.75 * width : width, mark: d <= 20 ? 11 : 5 };
}

/** @type {(axis: Loose, upwards?: boolean) => (value: number) => number} */
function toPixels(axis, upwards = false) {
  const [origin, slope] = [axis.range[0], axis._length / (axis.range[1] - axis.range[0])];
  const [start, sign] = upwards ? [axis._offset + axis._length, -1] : [axis._offset, 1];
  // A canvas drops a line that ends too far away.
  return (value) => start + sign * Math.max(-1e6, Math.min(1e6, (value - origin) * slope));
}

/** @type {(id: string, width: number, height: number) => CanvasRenderingContext2D} */
function blankCanvas(id, width, height) {
  const [canvas, ratio] = [byId(id, HTMLCanvasElement), devicePixelRatio];
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(ratio, ratio);
  return context;
}

export class Painter {
  painted = 0;

  /**
   * Takes the axes as they now stand, and clears the canvas.
   * @param {Run} run
   * @param {PlotElement} element
   */
  constructor(run, element) {
    const { xaxis, xaxis2, yaxis, width, height } = element._fullLayout;
    const last = xaxis2 ?? xaxis;
    this.run = run;
    this.scale = plots.scale;
    this.ink = plots.look("var(--ink)");
    this.y = toPixels(yaxis, true);
    this.span = [yaxis._offset, yaxis._length];
    this.beadRoom = width - last._offset - last._length;
    this.paths = blankCanvas("paths-canvas", width, height);
    this.beads = blankCanvas("beads-canvas", this.beadRoom, height);
    /** @type {Lane[]} */
    this.lanes = run.tracks.map((track, n) => {
      const axis = n > 0 ? last : xaxis;
      return {
        track,
        box: [axis._offset, yaxis._offset, axis._length, yaxis._length],
        colour: plots.look(track.colour),
        x: toPixels(axis),
        ...styleOf(run, n),
      };
    });
  }

  clear() {
    this.painted = 0;
    this.paths.clearRect(0, 0, 1e5, 1e5);
  }

  clearBeads() {
    this.beads.clearRect(0, 0, 1e5, 1e5);
  }

  /** @param {number} frame */
  paintTo(frame) {
    if (frame === this.painted) return;
    if (frame < this.painted) this.clear();
    for (const lane of [...this.lanes].reverse()) {
      this.within(lane, () => this.paintLines(lane, this.painted, frame));
    }
    // Lines that come later would cover a mark, so the recent ones are painted again.
    const since = this.painted - this.run.spec.frames / 50;
    for (const lane of this.lanes) this.within(lane, () => this.paintMarks(lane, since, frame));
    this.painted = frame;
  }

  /**
   * @param {Lane} lane
   * @param {() => void} paint
   */
  within(lane, paint) {
    this.paths.save();
    this.paths.beginPath();
    this.paths.rect(...lane.box);
    this.paths.clip();
    paint();
    this.paths.restore();
  }

  /**
   * @param {Lane} lane
   * @param {number} from
   * @param {number} to
   */
  paintLines({ track, x, colour, width }, from, to) {
    const { paths, run } = this;
    const { d } = run.spec;
    const columns = Array.from({ length: to - from + 1 }, (_, k) => x(run.time(from + k)));
    Object.assign(paths, { strokeStyle: colour, lineWidth: width * this.scale, lineJoin: "bevel" });
    for (let i = 0; i < d; i++) {
      paths.beginPath();
      for (let k = 0; k < columns.length; k++) {
        paths.lineTo(columns[k], this.y(track.x[(from + k) * d + i]));
      }
      paths.stroke();
    }
  }

  /**
   * @param {Lane} lane
   * @param {number} from
   * @param {number} to
   */
  paintMarks({ track, x, mark }, from, to) {
    const { paths } = this;
    const arm = (mark * this.scale) / 2;
    Object.assign(paths, { strokeStyle: this.ink, lineWidth: arm / 2.75 });
    paths.beginPath();
    for (const { frame, y } of track.marks) {
      if (frame <= from || frame > to) continue;
      const [column, row] = [x(this.run.time(frame)), this.y(y)];
      for (const side of [-arm, arm]) {
        paths.moveTo(column - arm, row - side);
        paths.lineTo(column + arm, row + side);
      }
    }
    paths.stroke();
  }

  /**
   * The particles now, as beads on one line for each scheme.
   * @param {number} frame
   */
  paintBeads(frame) {
    const { beads } = this;
    const { d } = this.run.spec;
    const [top, length] = this.span;
    const radius = this.scale * (d <= 12 ? 4.5 : d <= 60 ? 2.5 : 1.5);
    this.clearBeads();
    this.lanes.forEach(({ track, colour }, n) => {
      const column = (this.beadRoom * (n + 1)) / (this.lanes.length + 1);
      beads.fillStyle = colour;
      beads.fillRect(column - 0.25, top, 0.5, length);
      for (let i = 0; i < d; i++) {
        const row = this.y(track.x[frame * d + i]);
        if (!(row >= top && row <= top + length)) continue;
        if (d > 60) {
          beads.fillRect(column - 3 * radius, row - 0.5, 6 * radius, 1);
          continue;
        }
        beads.beginPath();
        beads.arc(column, row, radius, 0, 2 * Math.PI);
        beads.fill();
      }
    });
  }
}
