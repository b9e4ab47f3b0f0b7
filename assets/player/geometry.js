// Where the particles live: on a line, round a ring, or behind walls.
// A pair is two labels from 1. A wall has the label 0 or d + 1, and (d, 1) closes a ring.

export const TURN = 2 * Math.PI;

/**
 * On a ring, the same angle within half a turn of the centre.
 * @type {(space: {ring: boolean}, x: number, centre?: number) => number}
 */
export const wrapped = ({ ring }, x, centre = 0) =>
  ring ? x - TURN * Math.round((x - centre) / TURN) : x;

/**
 * A path as points (t, x). Where it leaves one edge of a ring and enters the other, x is NaN.
 * @type {(spec: {ring: boolean}, times: number[], path: number[], centre: number) => Range2[]}
 */
export function wrappedPath(spec, times, path, centre) {
  /** @type {Range2[]} */
  const points = [];
  path.forEach((x, k) => {
    const [here, before] = [wrapped(spec, x, centre), wrapped(spec, path[k - 1], centre)];
    const move = x - path[k - 1];
    if (spec.ring && Math.abs(here - before - move) > Math.PI) {
      const [edge, dtPerDx] = [Math.sign(move) * Math.PI, (times[k] - times[k - 1]) / move];
      const leaves = times[k - 1] + dtPerDx * (centre + edge - before);
      const enters = times[k] - dtPerDx * (here - centre + edge);
      points.push([leaves, centre + edge], [leaves, NaN], [enters, centre - edge]);
    }
    points.push([times[k], here]);
  });
  return points;
}

/**
 * The positions of a pair's two ends. On a ring, they are in the turn that brings them nearest.
 * @type {(spec: Spec, x: ArrayLike<number>, pair: number[], centre?: number) => number[]}
 */
export function endsOf(spec, x, pair, centre = 0) {
  const [lower, upper] = pair.map((label) => x[label - 1] ?? spec.walls[label ? 1 : 0]);
  const first = wrapped(spec, lower, centre);
  return [first, wrapped(spec, upper, first)];
}

/** @type {(spec: Spec, pair: number[]) => number[]} the labels that are not walls */
export const particlesOf = ({ d }, pair) => pair.filter((label) => label >= 1 && label <= d);

/** @type {(spec: Spec, pair: number[]) => string} */
export function describePair(spec, pair) {
  const [one, other] = particlesOf(spec, pair);
  if (other) return `particles ${one} and ${other}`;
  return `particle ${one} and the wall at ${spec.walls[pair.includes(0) ? 0 : 1]}`;
}
