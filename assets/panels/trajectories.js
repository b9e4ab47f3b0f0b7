// The trajectories: on the canvas while they play, and as Plotly traces once they pause.

import { Beads, beadsLeft, beadsWidth } from "../canvas/beads.js";
import { erase, Painter, resetCanvas } from "../canvas/painter.js";
import { byId, nameOf } from "../page/dom.js";
import { paintEarlyAxes } from "../page/early-axes.js";
import { axesOf } from "../page/plot-axes.js";
import { plots } from "../page/plots.js";
import { view } from "../page/view.js";
import { arrowTime } from "../player/arrow-scale.js";
import { rounded, same } from "../player/helpers.js";
import { marksOf, sceneOf } from "../player/scene.js";
import { extentOf } from "../player/strokes.js";
import { density } from "./density.js";
import { ghost } from "./ghost.js";
import { livePanels } from "./live-panels.js";
import { matrix } from "./matrix.js";
import { showNotes } from "./notices.js";
import { startHandles } from "./start-handles.js";
import { lineTraces, markTraces, overlayTraces } from "./traces.js";

/** @import { Run } from "../player/run.js" */

const PLOT = "trajectories";
const PAUSE_MILLISECONDS = 200;
const TIME_LINE = { type: "line", yref: "paper", y0: 0, y1: 1, layer: "below" };

/**
 * The pixels that an axis's title and ticks need. Plotly could measure them, but the gap plot
 * below has to have the same margin.
 * @param {number[]} range
 */
function labelMargin([low, high]) {
  const size = Math.floor(Math.log10(Math.max(-low, high)));
  const step = Math.floor(Math.log10((high - low) / 5));
  const isPower = size > 3 || step < -4;
  const characters = isPower ? size - step + 8 : Math.max(size, 0) - Math.min(step, 0) + 3;
  return 22 + 7.5 * Math.min(characters || 0, 24);
}

/** @type {(name: string, width: number, height: number) => Pen} */
const newPen = (name, width, height) =>
  resetCanvas(byId(`${name}-canvas`, HTMLCanvasElement), width, height);

export const trajectories = {
  /** @type {Run | null} */
  run: null,
  /** @type {Scene | null} what the panel shows, and what is saved of it */
  scene: null,
  /** @type {Painter | null} */
  painter: null,
  /** @type {Beads | null} */
  beads: null,
  /** @type {Overlays | null} */
  overlays: null,
  /** @type {Focus | null} */
  focus: null,
  /** @type {Range2 | null} */
  range: null,
  /** @type {"growing" | "fixed" | null} the axes during a drag; null without one */
  dragMode: null,
  /** @type {number | null} */
  arrowTime: null,
  frame: 0,
  drawnByPlotly: false,
  canPaint: true, // if not, Plotly draws every frame, which is slower
  timer: 0,
  revision: 0,

  /**
   * @param {Run} run
   * @param {number | null} frame where it takes over from the run before, which stays until then
   */
  begin(run, frame) {
    clearTimeout(this.timer);
    if (frame === null) {
      this.painter?.clear();
      if (this.beads) erase(this.beads.ctx);
      this.range = this.dragMode = null;
    }
    if (frame === null || this.focus) this.revision++;
    if (!same(this.overlays?.fields, run.spec.fields)) this.overlays = null;
    Object.assign(this, { run, painter: null, beads: null, focus: null, drawnByPlotly: false });
    this.frame = frame ?? 0;
    this.fitRange(true);
  },

  endDrag() {
    this.dragMode = null;
    this.fitRange(true);
  },

  /** @param {Overlays} overlays */
  setOverlays(overlays) {
    if (!same(overlays.fields, this.run?.spec.fields) || same(overlays, this.overlays)) return;
    this.overlays = overlays;
    this.fitRange(true);
  },

  fitRange(redraw = false) {
    if (!this.run) return;
    const [low, high] = extentOf(this.run, ghost.run, this.overlays?.traces ?? []);
    const final = this.run.complete && !this.dragMode;
    const awaitsArrows = view.shows("forces") && this.run.forces && !this.arrowTime;
    const marks = marksOf(this.run, this.style(this.run));
    const names = (/** @type {Marks[]} */ sets = []) => sets.map(({ name }) => name);
    const awaitsLegend = !same(names(marks), names(this.scene?.marks));
    if (this.scene) this.scene.marks = marks;
    const fits = this.range && low >= this.range[0] && high <= this.range[1];
    if (!this.range || final || (!fits && this.dragMode !== "fixed")) {
      const room = (high - low || 1) * this.padding(this.run.spec, final);
      const below = low === this.run.spec.walls[0] ? Math.min(room, 0.05 * (high - low)) : room;
      this.range = [Math.max(low - below, -1e300), Math.min(high + room, 1e300)];
    } else if (!redraw && !awaitsArrows && !awaitsLegend) return this.updateNotes(this.run);
    this.draw();
  },

  /**
   * The share of the axis to add at each end.
   * @type {(spec: Spec, final: boolean) => number}
   */
  padding: ({ ring, walls }, final) => (ring ? 0 : final || walls.length === 2 ? 0.05 : 0.25),

  /** @param {Focus} focus */
  focusOn(focus) {
    this.focus = focus;
    plots.zoomTo(PLOT, { ...focus.zoom, xaxis2: focus.zoom.xaxis });
  },

  /**
   * @param {number} frame
   * @param {boolean} playing
   */
  show(frame, playing) {
    if (!this.run) return;
    const { focus } = this;
    const moved = frame !== this.frame || playing;
    this.frame = frame;
    this.showPresent();
    if (this.drawnByPlotly && !moved) return;
    clearTimeout(this.timer);
    if (focus && !playing && frame >= focus.first && frame <= focus.last)
      return this.drawWithPlotly();
    if (focus) plots.zoomTo(PLOT, {});
    if (!this.canPaint) return this.drawWithPlotly();
    if (this.drawnByPlotly) {
      this.drawnByPlotly = false;
      this.draw();
    } else {
      this.painter?.paintTo(this.run.time(frame));
    }
    // A short run goes to Plotly at once. A long one waits, in case the user is still scrubbing.
    if (playing || this.dragMode) return;
    if (frame * this.run.spec.d <= 20e3 && frame === this.run.spec.frames - 1)
      this.drawWithPlotly();
    else this.timer = setTimeout(() => this.drawWithPlotly(), PAUSE_MILLISECONDS);
  },

  /** Paints what shows one time only: the beads, the matrix and the histogram. */
  showPresent() {
    const { run, frame, beads } = this;
    if (!run || !beads) return;
    this.paintBeads();
    if (view.shows("matrix")) matrix.paint(run.steps[frame]);
    if (!view.shows("histogram")) return;
    const { fields } = run.spec;
    const { positionAt, top, bottom } = beads.axes;
    const t = run.time(frame) || run.timeOfStep(1);
    const [low, high] = [positionAt(bottom), positionAt(top)];
    density.follow({ fields, t, low, high, isDragging: Boolean(this.dragMode) }, () => {
      this.paintBeads();
      if (this.run) this.updateNotes(this.run);
    });
  },

  paintBeads() {
    const { run, beads } = this;
    if (!run || !beads) return;
    if (beads.scene.densities) beads.scene.densities = density.latest(run.spec.fields);
    erase(beads.ctx);
    beads.paint(run.time(this.frame));
  },

  drawWithPlotly() {
    clearTimeout(this.timer);
    this.drawnByPlotly = true;
    return this.draw();
  },

  /** @param {Run} run */
  style(run) {
    const side = view.settings.layout === "side" && run.tracks.length > 1;
    const colours = view.shows("colours");
    return { side, colours, focus: this.focus, ghost: ghost.run, eigenvalues: matrix.eigenvalues };
  },

  draw() {
    const { run, drawnByPlotly, focus } = this;
    if (!run) return;
    byId("matrix").hidden = !view.shows("matrix");
    matrix.follow(view.shows("matrix") && !this.dragMode ? run.spec : null, () => this.draw());
    // During a drag the arrows keep their scale, and so grow with γ.
    if (!this.dragMode || !this.arrowTime) {
      const range = view.heldAxes.position ?? this.range ?? [];
      this.arrowTime = view.shows("forces") ? arrowTime(run, range) : null;
    }
    const style = this.style(run);
    const base = run.spec.figures[style.side ? "side" : "overlay"];
    const [now, zoom] = [run.time(this.frame), plots.zoomOf(PLOT, this.revision)];
    const [from, to] = zoom.xaxis ?? zoom.xaxis2 ?? [0, Infinity];
    const scene = sceneOf(run, style, {
      times: [from, Number.isFinite(to) ? to : run.spec.T],
      positions: /** @type {Range2} */ (zoom.yaxis ?? view.heldAxes.position ?? this.range),
      overlays: this.overlays?.traces ?? [],
      arrowTime: this.arrowTime,
      densities: view.shows("histogram") ? density.latest(run.spec.fields) : null,
    });
    this.scene = scene;
    const { clientWidth, clientHeight } = byId(`${PLOT}-plot`);
    const [width, height] = [clientWidth / plots.scale, clientHeight / plots.scale];
    const labels = labelMargin(scene.positions);
    const r = beadsWidth(scene, width, height);
    const margin = { ...base.margin, l: Math.max(base.margin.l, labels), r };
    const centre = (scene.positions[0] + scene.positions[1]) / 2;
    const ticks = zoom.yaxis ? { tickmode: "auto" } : {};
    const line = { ...TIME_LINE, x0: now, x1: now, line: { color: "var(--grid)", width: 4 } };
    const layout = {
      ...base,
      margin,
      showlegend: true,
      yaxis: { ...base.yaxis, ...ticks, range: view.heldAxes.position ?? this.range },
      shapes: [...(base.shapes ?? []), ...(focus ? [line] : [])],
    };
    // An event is shown with what follows it.
    const until = focus ? to : Math.min(now, to + (2 * run.spec.T) / (run.spec.frames - 1));
    const data = [
      ...lineTraces(scene, drawnByPlotly ? [from, until] : null, centre),
      ...overlayTraces(scene.overlays, scene.side),
      ...markTraces(scene, focus ? until : drawnByPlotly ? now : -Infinity, centre),
    ];
    this.updateNotes(run);
    const beside = Math.round(byId("stages").clientWidth / plots.scale - width);
    const timeAxis = {
      times: zoom.xaxis ?? zoom.xaxis2,
      margin: { ...margin, r: margin.r + beside },
      until: focus ? until : undefined,
    };
    for (const panel of livePanels) panel.alignWith?.(timeAxis);
    return plots.show(PLOT, { data, layout, axesOnly: !drawnByPlotly }, this.revision, this);
  },

  /** @param {Run} run */
  updateNotes(run) {
    const [low, high] = view.heldAxes.position ?? [-Infinity, Infinity];
    const [main] = run.tracks;
    const notes = [
      this.focus?.text,
      ghost.describe(run.spec, nameOf),
      ...(this.overlays?.notes ?? []),
      ...(view.shows("histogram") ? density.notes(run.spec.fields) : []),
      view.shows("forces") && this.arrowNote(run.spec),
      !run.spec.ring && (main.low < low || main.high > high) && "Some paths leave the held axes.",
    ];
    const given = notes.flatMap((note) => note || []);
    showNotes("stage-notes", given);
  },

  /** @param {Spec} spec */
  arrowNote({ d, mostArrows }) {
    if (d > mostArrows) return `The arrows need d ≤ ${mostArrows}.`;
    if (!this.arrowTime) return "";
    const time = rounded(this.arrowTime);
    return `Arrows: the speed from repulsion and drift, times ${time}. A very long one is cut.`;
  },

  /**
   * page/plots.js calls this until Plotly has arrived, and then `drawn` and `zoomed`.
   * @param {PlotlyJson} layout
   */
  drawEarly(layout) {
    const { run, frame, scene, focus } = this;
    if (!run || !scene) return undefined;
    const pen = newPen("axes", layout.width, layout.height);
    const axes = paintEarlyAxes(pen, scene, layout, plots.scale);
    this.paintOn(axes, focus ? scene.times[1] : run.time(frame));
    return axes;
  },

  /** @type {(element: PlotElement, figure: Figure) => void} */
  drawn(element, figure) {
    if (!this.run) return;
    const axes = axesOf(element);
    byId("axes-canvas").hidden = true;
    this.canPaint = axes !== null;
    if (axes) return this.paintOn(axes, figure.axesOnly ? this.run.time(this.frame) : null);
    this.painter?.clear();
    if (this.beads) erase(this.beads.ctx);
    this.painter = this.beads = null;
  },

  /**
   * Sets up the canvases on new axes.
   * @type {(axes: Axes, until: number | null) => void} null leaves the paths to Plotly
   */
  paintOn(axes, until) {
    const { run, scene } = this;
    if (!run || !scene) return;
    const { width, height } = axes;
    this.painter = new Painter(newPen("paths", width, height), axes, scene);
    this.beads = new Beads(newPen("beads", width - beadsLeft(axes), height), axes, scene);
    this.showPresent();
    if (until !== null) this.painter.paintTo(until);
    startHandles.place(axes, run.spec, this.dragMode === "fixed");
  },

  zoomed() {
    if (!Object.keys(plots.zoomOf(PLOT, this.revision)).length) this.focus = null;
    if (this.focus) this.drawnByPlotly = true;
  },
};
