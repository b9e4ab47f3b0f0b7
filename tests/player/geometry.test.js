import assert from "node:assert/strict";
import { test } from "node:test";
import { betweenWalls, binned } from "../../assets/canvas/histogram.js";
import { describePair, endsOf, wrappedPath } from "../../assets/player/geometry.js";

const { PI } = Math;
const ring = { d: 3, ring: true, walls: [] };
const box = { d: 3, ring: false, walls: [0, 1] };
const tidy = (points) => points.flat().map((value) => Math.round(value * 1e9) / 1e9 + 0);

test("a path leaves one edge of a ring at the time at which it enters the other", () => {
  const path = [PI - 1, PI + 3, PI - 3];
  const up = [0, PI - 1, 1, PI, 1, NaN, 1, -PI, 4, 3 - PI];
  const down = [5, -PI, 5, NaN, 5, PI, 6, PI - 3];
  assert.deepEqual(tidy(wrappedPath(ring, [0, 4, 6], path, 0)), tidy([up, down]));
  // Seen about π, as in a zoom, and on a line, it has no break.
  assert.equal(wrappedPath(ring, [0, 4, 6], path, PI).length, 3);
  assert.equal(wrappedPath(box, [0, 4, 6], path, 0).length, 3);
});

test("a pair may close the ring, or hold a wall", () => {
  assert.deepEqual(tidy(endsOf(ring, [-3, 0, 3], [3, 1])), tidy([3, 2 * PI - 3]));
  assert.deepEqual(endsOf(box, [0.2, 0.5, 0.7], [0, 1]), [0, 0.2]);
  assert.deepEqual(endsOf(box, [0.2, 0.5, 0.7], [3, 4]), [0.7, 1]);
  assert.equal(describePair(ring, [3, 1]), "particles 3 and 1");
  assert.equal(describePair(box, [0, 1]), "particle 1 and the wall at 0");
  assert.equal(describePair(box, [3, 4]), "particle 3 and the wall at 1");
});

test("a histogram is a density of all the particles, even if some are out of sight", () => {
  assert.deepEqual(binned([0.5, 1.5, 3, 9], 0, 4, 2), [0.25, 0.125]);
});

test("a histogram's bins end at the walls, and hold the particles on them", () => {
  assert.deepEqual(betweenWalls(-0.05, 1.05, box.walls), [0, 1]);
  assert.deepEqual(betweenWalls(-40, 900, [0]), [0, 900]);
  assert.deepEqual(betweenWalls(-4, 4, ring.walls), [-4, 4]);
  assert.deepEqual(binned([0, 1], 0, 1, 2), [1, 1]);
});
