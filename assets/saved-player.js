// The entry point of a saved HTML file: the page's player, on runs that the file holds.

import { paintAxes } from "./canvas/axes.js";
import { Beads, beadsWidth } from "./canvas/beads.js";
import { Painter } from "./canvas/painter.js";
import { byId, nextFrame, reducedMotion, setText } from "./page/dom.js";
import { rounded } from "./player/helpers.js";
import { Player } from "./player/player.js";
import { Run, unpack } from "./player/run.js";
import { strokesOf } from "./player/strokes.js";

/** Fully loaded. `steps` holds times, since a saved run's need not be evenly spaced. */
class SavedRun extends Run {
  /**
   * @param {ArrayLike<number>} times
   * @param {number} d
   * @param {{title: string, colour: string}[]} schemes
   */
  constructor(times, d, schemes) {
    // With no end, a path that has stopped keeps its beads.
    const spec = { frames: times.length, d, schemes, x0: [], T: Infinity, ring: scene.isRing };
    super(/** @type {never} */ (spec), player, fetchChunk);
    this.steps.set(times);
    this.loaded = times.length;
  }

  /** @param {number} time */
  timeOfStep(time) {
    return time;
  }
}

/** @type {SavedScene} */
const scene = JSON.parse(byId("scene").textContent);
const scrub = byId("scrub", HTMLInputElement);
const canvas = (/** @type {string} */ name) => byId(`${name}-canvas`, HTMLCanvasElement);
const fetchChunk = () => Promise.reject(new Error("The file holds the whole run."));
/** @type {{painter: Painter, beads: Beads} | null} */
let painters = null;

const player = new Player({
  fetchChunk,
  speed: () => Number(byId("speed", HTMLSelectElement).value),
  canDraw: () => true,
  reducedMotion,
  begin() {},
  chunkArrived() {},
  showPanels() {},
  toast() {},
  showFrame,
  nextFrame,

  showState() {
    setText("play", player.playing ? "Pause" : "Play");
    byId("page").dataset.state = player.state;
  },
});

const runs = scene.tracks.map(({ t, x, kind, d, title, colour }) => {
  const run = new SavedRun(unpack(t), d, [{ title, colour }]);
  run.tracks[0].x.set(unpack(x, kind));
  return run;
});

/** A run without particles for the player to follow: it has every run's times and crossings. */
function mergedTimeline() {
  const crossings = scene.tracks.flatMap(({ crossing }) => (crossing ? [crossing] : []));
  const every = [scene.times, crossings.map(([t]) => t), ...runs.map((run) => [...run.steps])];
  const run = new SavedRun(Float64Array.from(new Set(every.flat())).sort(), 0, [scene.tracks[0]]);
  run.tracks[0].marks = crossings.map(([t, y]) => ({
    frame: run.frameAt(t),
    y,
    lower: 0,
    upper: 0,
  }));
  return run;
}
const timeline = mergedTimeline();

function showFrame() {
  const time = timeline.time(player.frame);
  painters?.painter.paintTo(player.frame);
  painters?.beads.paint(time);
  scrub.value = String(player.frame);
  scrub.ariaValueText = `t = ${rounded(time, digits)}`;
  setText("clock", scrub.ariaValueText);
}

// Enough to tell the frames apart, even in a short run that starts late.
const digits = Math.min(
  4 + Math.floor(Math.log10(Math.max(1, scene.times[1] / (scene.times[1] - scene.times[0])))),
  17,
);

function draw() {
  const frame = byId("trajectories-plot");
  const extras = { run: runs[0] };
  const room = (/** @type {number} */ scale) =>
    scale * beadsWidth(extras, frame.clientWidth / scale, frame.clientHeight / scale);
  const axes = paintAxes(canvas("axes"), frame, scene, room);
  const strokes = runs.flatMap((run) => strokesOf(run, {}));
  painters = {
    painter: new Painter(canvas("paths"), axes, timeline, strokes),
    beads: new Beads(canvas("beads"), axes, strokes, extras),
  };
  showFrame();
}

/** @param {boolean} dark */
function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  setText("theme", dark ? "Light" : "Dark");
  draw();
}

const toggleTheme = () => setTheme(document.documentElement.dataset.theme !== "dark");

/** @type {Record<string, () => void>} */
const keys = {
  " ": () => player.toggle(),
  arrowright: () => player.seek(player.frame + 1),
  arrowleft: () => player.seek(player.frame - 1),
  t: toggleTheme,
  r: () => player.restart(),
};

document.addEventListener("keydown", (event) => {
  const act = keys[event.key.toLowerCase()];
  const own = event.key === " " ? "button, select" : "select";
  const isOwn = event.target instanceof Element && event.target.closest(own);
  if (!act || isOwn || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  act();
});
byId("play").onclick = () => player.toggle();
byId("theme").onclick = toggleTheme;
scrub.max = String(timeline.loaded - 1);
scrub.oninput = () => player.seek(scrub.valueAsNumber);

setTheme(matchMedia("(prefers-color-scheme: dark)").matches);
new ResizeObserver(draw).observe(byId("trajectories-plot"));
player.run = timeline;
if (reducedMotion()) player.seek(Infinity);
else player.play();
