// The scale of the force arrows.

/** @import { Run } from "./run.js" */

const MEDIAN_ARROW = { line: 0.1, ring: 0.05 }; // of the axis
const ROUND_DIGITS = [1, 2, 5];

/**
 * An arrow shows how far its force would carry a particle in this time, which is a round number.
 * @type {(run: Run, range: number[]) => number | null}
 */
export function arrowTime({ forces, loaded, spec }, [low, high]) {
  if (!forces) return null;
  const sizes = forces.subarray(0, loaded * spec.d).map(Math.abs);
  const finite = sizes.filter(Number.isFinite).sort();
  const median = finite[Math.floor(finite.length / 2)] ?? 0;
  const length = MEDIAN_ARROW[spec.ring ? "ring" : "line"] * (high - low);
  const time = Math.min(length / median, spec.T);
  const power = Math.floor(Math.log10(time));
  const round = ROUND_DIGITS.map((digit) => Number(`${digit}e${power}`));
  return round.filter((each) => each <= time).at(-1) ?? time;
}
