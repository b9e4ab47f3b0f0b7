// The events that the plot can zoom to: the first crossing, and the smallest gap.

import { describePair, endsOf, particlesOf } from "./geometry.js";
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
  const [step, ...pair] = first;
  const { spec } = run;
  const gap = ` The smallest ${spec.gapName} is then ${rounded(minGap[frame])}.`;
  const event = `${describePair(spec, pair)} cross at t = ${rounded(run.timeOfStep(step), 6)}.`;
  const cause = spec.isFree ? "With no repulsion," : `${title}:`;
  return focusAround(run, n, frame, pair, `${cause} ${event}${run.hasEveryStep ? gap : ""}`);
}

/** @type {(run: Run) => Focus | null} */
export function smallestGap(run) {
  const { minGap, closest, title } = run.tracks[0];
  const { spec } = run;
  const least = Math.min(...minGap);
  if (!Number.isFinite(least)) return null;
  const frame = minGap.indexOf(least);
  const [lower, gap] = closest.subarray(2 * frame, 2 * frame + 2);
  const pair = [lower, spec.ring && lower === spec.d ? 1 : lower + 1];
  const [before, time] = [frame - 1, frame].map((each) => rounded(run.time(each), 6));
  // Of the steps between two frames, we know the smallest gap, but not whose it was.
  const where =
    Math.abs(gap - least) <= 1e-6 * Math.abs(least)
      ? `between ${describePair(spec, pair)} at t = ${time}`
      : `after t = ${before}. At t = ${time}, ${describePair(spec, pair)} have the smallest`;
  const text = `${title}: the smallest ${spec.gapName} is ${rounded(least)}, ${where}.`;
  return focusAround(run, 0, frame, pair, text);
}

/** @type {(run: Run, track: number, frame: number, pair: number[], text: string) => Focus} */
function focusAround(run, track, frame, pair, text) {
  const first = Math.max(frame - FRAMES_EACH_SIDE, 0);
  const last = Math.min(frame + FRAMES_EACH_SIDE, run.loaded - 1);
  const at = (/** @type {number} */ when, centre = 0) =>
    endsOf(run.spec, run.positions(run.tracks[track], when), pair, centre);
  const [one, other] = at(frame);
  const seen = Array.from({ length: last - first + 1 }, (_, k) => at(first + k, one));
  const finite = seen.flat().filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const padding = 0.15 * (high - low || 1);
  const zoom = { xaxis: [run.time(first), run.time(last)], yaxis: [low - padding, high + padding] };
  const particles = particlesOf(run.spec, pair).map((label) => label - 1);
  return { track, frame, pair: particles, text, first, last, zoom, y: (one + other) / 2 };
}
