// The events that the picture can zoom to, each with its pair and its figures. It needs no page.
import { rounded } from "./helpers.js";

/** @import { Run } from "./run.js" */

const FRAMES_EACH_SIDE = 12;

/** @type {(run: Run) => Focus | null} */
export function firstCrossing(run) {
  const steps = run.tracks.map((track) => track.firstCrossing?.[0] ?? Infinity);
  const n = steps.indexOf(Math.min(...steps));
  const { firstCrossing: first, crossings, minGap, title } = run.tracks[n];
  const frame = crossings.findIndex(Boolean);
  if (!first || frame < 0) return null;
  const [step, lower, upper] = first;
  const gap = run.hasEveryStep ? ` The smallest gap is then ${rounded(minGap[frame])}.` : "";
  const time = rounded(run.timeOfStep(step), 6);
  const words = `${title}: particles ${lower} and ${upper} cross at t = ${time}.${gap}`;
  return around(run, n, frame, [lower - 1, upper - 1], words);
}

/** @type {(run: Run) => Focus | null} */
export function smallestGap(run) {
  const [{ minGap, x, title }, { d }] = [run.tracks[0], run.spec];
  const least = Math.min(...minGap);
  if (!Number.isFinite(least)) return null;
  const frame = minGap.indexOf(least);
  const now = x.subarray(frame * d, (frame + 1) * d);
  const gaps = Array.from(now.subarray(1), (position, i) => position - now[i]);
  const i = Math.max(gaps.indexOf(Math.min(...gaps)), 0);
  const [before, time] = [frame - 1, frame].map((each) => rounded(run.time(each), 6));
  const pair = `particles ${i + 1} and ${i + 2}`;
  // Of the steps between two frames, we know the smallest gap, but not whose it was.
  const where = run.hasEveryStep
    ? `between ${pair} at t = ${time}`
    : `at a step between t = ${before} and ${time}. At the later time, ${pair} have the smallest`;
  const words = `${title}: the smallest gap is ${rounded(least)}, ${where}.`;
  return around(run, 0, frame, [i, i + 1], words);
}

/** @type {(run: Run, track: number, frame: number, pair: number[], words: string) => Focus} */
function around(run, track, frame, pair, words) {
  const first = Math.max(frame - FRAMES_EACH_SIDE, 0);
  const last = Math.min(frame + FRAMES_EACH_SIDE, run.loaded - 1);
  const at = (/** @type {number} */ f) => pair.map((i) => run.tracks[track].x[f * run.spec.d + i]);
  const seen = Array.from({ length: last - first + 1 }, (_, k) => at(first + k));
  const finite = seen.flat().filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const room = 0.15 * (high - low || 1);
  const [one, other] = at(frame);
  const zoom = { xaxis: [run.time(first), run.time(last)], yaxis: [low - room, high + room] };
  return { track, frame, pair, words, first, last, zoom, y: (one + other) / 2 };
}
