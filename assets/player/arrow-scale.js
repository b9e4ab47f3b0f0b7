// How long the arrows of the forces are. It needs no page.

/** @import { Run } from "./run.js" */

const USUAL_ARROW = { line: 0.1, ring: 0.05 }; // of the axis
const ROUND = [1, 2, 5];

/**
 * An arrow shows how far its force would carry a particle in this time, which is a round number.
 * @type {(run: Run, range: number[]) => number | null}
 */
export function arrowTime({ forces, loaded, spec }, [low, high]) {
  if (!forces) return null;
  const sizes = forces.subarray(0, loaded * spec.d).map(Math.abs);
  const finite = sizes.filter(Number.isFinite).sort();
  const time = Math.min(
    (USUAL_ARROW[spec.ring ? "ring" : "line"] * (high - low)) / (finite[finite.length >> 1] ?? 0),
    spec.T,
  );
  const power = Math.floor(Math.log10(time));
  return ROUND.map((digit) => Number(`${digit}e${power}`)).findLast((each) => each <= time) ?? time;
}
