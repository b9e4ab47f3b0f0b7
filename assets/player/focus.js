// The events that the plot can zoom to: the first crossing, and the smallest gap.

import { describePair, endsOf, particlesOf } from "./geometry.js";
import { rounded } from "./helpers.js";

/** @import { Run } from "./run.js" */

/** @typedef {Step & {track: number, frame: number, pair: number[], text: string}} Found */

const FRAMES_EACH_SIDE = 12;

/**
 * Zooms to the earliest, and gives the figures of every scheme.
 * @type {(run: Run) => Promise<Focus | null>}
 */
export async function firstCrossing(run) {
  const found = await Promise.all(run.tracks.map((_, n) => crossingOf(run, n)));
  const crossed = found.flatMap((each) => each ?? []).sort((a, b) => a.step - b.step);
  if (!crossed.length) return null;
  // With no repulsion, no scheme is to blame.
  if (run.spec.isFree) return focusAround(run, crossed[0], [crossed[0].text]);
  const never = run.tracks.filter((_, n) => !found[n]);
  const rest = never.map(({ title }) => `${title}: no crossing${run.complete ? "" : " so far"}.`);
  return focusAround(run, crossed[0], [...crossed.map(({ text }) => text), ...rest]);
}

/**
 * Zooms to the first scheme's, and gives the figures of every scheme.
 * @type {(run: Run) => Promise<Focus | null>}
 */
export async function smallestGap(run) {
  const found = await Promise.all(run.tracks.map((_, n) => smallestOf(run, n)));
  const texts = found.flatMap((each) => each?.text ?? []);
  return found[0] && focusAround(run, found[0], texts);
}

/** @type {(run: Run, step: number) => string} enough digits to tell a step from the next */
const timeOf = (run, step) => rounded(run.timeOfStep(step), Math.max(6, String(step).length + 2));

/** @type {(run: Run, track: number) => Promise<Found | null>} */
async function crossingOf(run, track) {
  const { spec } = run;
  const { firstCrossing: first, crossed, title } = run.tracks[track];
  if (!first || !crossed) return null;
  const [step, ...pair] = first;
  const then = (await run.stepsOf(track, crossed)).find((each) => each.step === step);
  if (!then) return null;
  const cause = spec.isFree ? "With no repulsion," : `${title}:`;
  const text =
    `${cause} ${describePair(spec, pair)} cross at t = ${timeOf(run, step)}. ` +
    `The smallest ${spec.gapName} is then ${rounded(then.gap)}.`;
  return { ...then, track, frame: crossed.frame, pair, text };
}

/** @type {(run: Run, track: number) => Promise<Found | null>} */
async function smallestOf(run, track) {
  const { spec } = run;
  const { smallest, title } = run.tracks[track];
  if (!smallest) return null;
  const steps = await run.stepsOf(track, smallest);
  const least = steps.reduce((best, each) => (each.gap < best.gap ? each : best));
  const pair = [least.lower, spec.ring && least.lower === spec.d ? 1 : least.lower + 1];
  const text =
    `${title}: the smallest ${spec.gapName} is ${rounded(least.gap)}, ` +
    `between ${describePair(spec, pair)} at t = ${timeOf(run, least.step)}.`;
  return { ...least, track, frame: smallest.frame, pair, text };
}

/** @type {(run: Run, found: Found, texts: string[]) => Focus} */
function focusAround(run, { track, frame, pair, step, x }, texts) {
  const first = Math.max(frame - FRAMES_EACH_SIDE, 0);
  const last = Math.min(frame + FRAMES_EACH_SIDE, run.loaded - 1);
  const [one, other] = endsOf(run.spec, x, pair);
  const at = (/** @type {number} */ when) =>
    endsOf(run.spec, run.positions(run.tracks[track], when), pair, one);
  const seen = Array.from({ length: last - first + 1 }, (_, k) => at(first + k));
  const finite = [one, other, ...seen.flat()].filter(Number.isFinite);
  const [low, high] = [Math.min(...finite), Math.max(...finite)];
  const padding = 0.15 * (high - low || 1);
  const zoom = { xaxis: [run.time(first), run.time(last)], yaxis: [low - padding, high + padding] };
  const particles = particlesOf(run.spec, pair).map((label) => label - 1);
  const [time, y] = [run.timeOfStep(step), (one + other) / 2];
  return { track, frame, pair: particles, text: texts.join(" "), first, last, zoom, time, y };
}
