// Saves the trajectories panel as it stands: a PNG, an SVG, a GIF, or a player that needs no server.

import { gif } from "../canvas/gif.js";
import { GIF_FRAMES, gifFrames, png, svg } from "../canvas/sheet.js";
import { byId, toast } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { saving } from "../page/saving.js";
import { NO_ANSWER, post } from "../page/server.js";
import { view } from "../page/view.js";
import { COMPUTED, fetchDensity } from "../panels/density.js";
import { ghost } from "../panels/ghost.js";
import { matrix } from "../panels/matrix.js";
import { trajectories } from "../panels/trajectories.js";
import { rounded, sleep } from "../player/helpers.js";
import { excerpt, toJson } from "../player/scene.js";
import { lecturersWords, runCaption } from "./captions.js";
import { save } from "./downloads.js";
import { player } from "./live-player.js";
import { awaitsOverlays } from "./overlays.js";

/**
 * @import { Run } from "../player/run.js"
 * @import { Box } from "../canvas/sheet.js"
 * @import { Saving } from "../page/saving.js"
 * @typedef {object} Format
 * @property {string} file
 * @property {boolean} moves
 * @property {number} mostPoints of each track
 * @property {(picture: Picture, box: Box, run: Run, progress: Saving) => Blob | Promise<Blob>} write
 */

/** @type {Record<string, Format>} */
const FORMATS = {
  png: { file: "trajectories.png", moves: false, mostPoints: Infinity, write: png },
  svg: { file: "trajectories.svg", moves: false, mostPoints: 130e3, write: svg },
  gif: { file: "run.gif", moves: true, mostPoints: Infinity, write: writeGif },
  html: { file: "run.html", moves: true, mostPoints: 1.05e6, write: writePlayer },
};
const WAIT_SECONDS = { still: 5, moving: 60 }; // for the rest of the run
const POLL_SECONDS = 0.05;
const DENSITIES = 64; // in a moving picture
const REQUESTS_AT_ONCE = 4;
const SMALLEST = { width: 720, height: 340 }; // pixels
const BUSY_MILLISECONDS = 100;

/** @param {string} kind a key of `FORMATS` */
export async function saveTrajectories(kind) {
  const { run } = player;
  if (!run) return toast("This figure is not ready yet.");
  const format = FORMATS[kind];
  if (!format.moves) player.hold();
  await saving(format.file, async (progress) => {
    if (format.moves) progress.show("Drawing the run");
    // A still waits too, so that its error estimate covers the whole run.
    await loadRest(run, WAIT_SECONDS[format.moves ? "moving" : "still"], progress.signal);
    if (format.moves && player.waiting) return toast(NO_ANSWER);
    await trajectories.draw();
    const { scene } = trajectories;
    if (run !== player.run || !scene) return toast("The model changed, so nothing was saved.");
    const box = panelSize();
    const { picture, leftOut } = await pictureOf(run, scene, format);
    const content = await format.write(picture, box, run, progress);
    progress.signal.throwIfAborted();
    save(content, format.file);
    toast([`Saved ${format.file}.`, ...leftOut].join(" "));
  });
}

/** The parts that the link asks for, and whose first answer has not come. */
const awaited = () => [
  ...(ghost.wanted && !ghost.run && !ghost.problem ? ["The ghost"] : []),
  ...(view.settings.overlays?.length && awaitsOverlays() ? ["The overlays"] : []),
];

/** @type {(run: Run, seconds: number, signal: AbortSignal) => Promise<void>} with all that is drawn beside it */
async function loadRest(run, seconds, signal) {
  const deadline = performance.now() + 1000 * seconds;
  while (performance.now() < deadline && run === player.run && !player.waiting) {
    signal.throwIfAborted();
    const loading = [run, ghost.run, matrix.run].filter(
      (one) => one && !one.complete && !one.failed,
    );
    if (!loading.length && !awaited().length) return;
    await Promise.all([
      sleep(1000 * POLL_SECONDS),
      ...loading.map((one) => one?.loadRest(POLL_SECONDS)),
    ]);
  }
}

/** @returns {Box} */
function panelSize() {
  const { clientWidth, clientHeight } = byId("stages");
  return {
    width: Math.max(Math.round(clientWidth / plots.scale), SMALLEST.width),
    height: Math.max(Math.round(clientHeight / plots.scale), SMALLEST.height),
  };
}

/**
 * The scene with its matrix and its words. `leftOut` is in the caption too.
 * @type {(run: Run, scene: Scene, format: Format) => Promise<{picture: Picture, leftOut: string[]}>}
 */
async function pictureOf(run, scene, { moves, mostPoints }) {
  const [now, [from, to]] = [run.time(player.frame), scene.times];
  const last = moves ? Math.min(to, run.spec.T) : now;
  // A line must reach the edge of a zoomed axis.
  const edge = to + run.spec.T / (run.spec.frames - 1);
  /** @type {Range2} */
  const between = [moves ? from : Math.min(from, now), moves || scene.moment !== null ? edge : now];
  const tracks = scene.tracks.map((track) => excerpt(track, between, mostPoints));
  const entries = matrix.forPicture();
  const clock = moves ? tracks[0].t.filter((t) => t <= last * (1 + 1e-12)) : Float64Array.of(now);
  const leftOut = [
    ...awaited().map((part) => `${part} did not come in time.`),
    ...(view.shows("matrix") && matrix.problem ? [matrix.problem] : []),
    ...unfinished({ "The run": run, "The ghost": ghost.run, "The matrix": matrix.run }, last),
  ];
  const isThinned = scene.tracks.some(
    ({ t, d }) =>
      d * t.filter((time) => time >= between[0] && time <= between[1]).length > mostPoints,
  );
  if (isThinned) leftOut.push("To keep the file small, some of the frames are not drawn.");
  const caption = runCaption(run);
  const touches = byId("stage-touches");
  if (!moves && touches.offsetParent && touches.textContent)
    caption.facts.push(touches.textContent);
  /** @type {Picture} */
  const picture = {
    ...scene,
    ...lecturersWords(),
    tracks,
    clock,
    matrix: entries && excerpt(entries, moves ? between : [now, now], Infinity),
    caption,
    dark: view.dark,
  };
  // The page is read by now, so an edit during these requests cannot get into the picture.
  if (scene.densities) {
    const { densities, problems } = await densitiesOf(run, scene.positions, clock);
    picture.densities = densities;
    leftOut.push(...problems);
    if (densities.some(({ curve }) => curve?.isComputed)) caption.facts.push(COMPUTED);
    if (clock.length > DENSITIES && densities.some(({ curve }) => curve && !curve.isEquilibrium))
      caption.facts.push(`The limit density is that of the nearest of ${DENSITIES} times.`);
  }
  caption.facts = [...new Set([...caption.facts, ...leftOut])];
  return { picture, leftOut };
}

/** @type {(runs: Record<string, Run | null>, time: number) => string[]} */
const unfinished = (runs, time) =>
  Object.entries(runs).flatMap(([name, run]) => {
    if (!run || run.complete || (run.failed && run.loaded === 1)) return [];
    const reached = run.time(run.loaded - 1);
    return reached < time ? `${name} was computed only up to t = ${rounded(reached)}.` : [];
  });

/** @type {(run: Run, positions: Range2, clock: Floats) => Promise<{densities: Density[], problems: string[]}>} */
async function densitiesOf({ spec: { fields } }, [low, high], clock) {
  const [from, to] = [clock[0], clock[clock.length - 1]];
  // Closer together at first, since a density spreads as √t.
  const spread = (/** @type {number} */ k) => from + (to - from) * ((k + 1) / DENSITIES) ** 2;
  const times =
    clock.length > DENSITIES
      ? Array.from({ length: DENSITIES }, (_, k) => spread(k))
      : [...clock].filter((t) => t > 0);
  const answers = [];
  for (let n = 0; n < times.length; n += REQUESTS_AT_ONCE) {
    const some = times.slice(n, n + REQUESTS_AT_ONCE);
    const asked = some.map((t) => fetchDensity({ fields, t, low, high }, { givesUp: true }));
    answers.push(...(await Promise.all(asked)));
    if (answers.some(({ problem }) => problem === NO_ANSWER)) throw new Error(NO_ANSWER);
  }
  return {
    densities: answers.map(({ curve }, k) => ({ t: times[k], curve })),
    problems: answers.flatMap(({ problem }) => problem || []).slice(0, 1),
  };
}

/** @type {Format["write"]} */
async function writeGif(picture, box, _, { show }) {
  const { title, question, caption } = picture;
  const comment = [title, question, ...caption.facts, ...caption.warnings].join(" ").trim();
  const pieces = [];
  let rested = performance.now();
  for (const piece of gif(gifFrames(picture, box), comment)) {
    pieces.push(piece);
    if (performance.now() - rested < BUSY_MILLISECONDS) continue;
    show("Drawing the run", (pieces.length - 1) / GIF_FRAMES);
    await sleep(0);
    rested = performance.now();
  }
  return new Blob(pieces, { type: "image/gif" });
}

/** @type {Format["write"]} */
async function writePlayer(picture, _, { spec: { fields } }) {
  const reply = await post("export", { fields, kind: "empty-player" }, { givesUp: true });
  const empty = await reply.text();
  const page = empty.replace(">null</script>", () => `>${toJson(picture)}</script>`);
  return new Blob([page], { type: "application/octet-stream" });
}
