import assert from "node:assert/strict";
import { test } from "node:test";
import { ticksOf } from "../../assets/canvas/axes.js";
import { wrapLines } from "../../assets/canvas/text.js";
import { excerpt, fromJson, toJson } from "../../assets/player/scene.js";

test("an excerpt keeps both ends, and no frame that has not come", () => {
  const t = Float64Array.of(0, 1, 2, 3, 4, 5, NaN);
  const x = Float64Array.from({ length: 14 }, (_, n) => n);
  const thinned = excerpt({ d: 2, t, x, forces: x.map((value) => -value) }, [1.5, Infinity], 4);
  assert.deepEqual([...thinned.t], [1, 4, 5]);
  assert.deepEqual([...thinned.x], [2, 3, 8, 9, 10, 11]);
  assert.deepEqual([...thinned.forces], [-2, -3, -8, -9, -10, -11]);
});

test("a saved picture keeps positions far from 0, and has no tag in its text", () => {
  const x = Float64Array.of(1e9 + 0.25, 1e9 + 0.5, NaN);
  const picture = { positions: [1e9, 1e9 + 1], tracks: [{ x }], title: "</script><!--" };
  assert.doesNotMatch(toJson(picture), /</);
  assert.deepEqual(fromJson(toJson(picture)), picture);
});

test("the numbers on an axis can be told apart at any size", () => {
  const texts = (...range) => ticksOf(range, 4).map(({ text }) => text);
  assert.deepEqual(texts(-0.1, 0.3), ["−0.1", "0", "0.1", "0.2", "0.3"]);
  assert.deepEqual(texts(1e-30, 3.5e-30), ["1e−30", "2e−30", "3e−30"]);
  assert.deepEqual(texts(1e6, 1e6 + 0.025), ["1000000", "1000000.01", "1000000.02"]);
  assert.deepEqual(texts(-1e300, 1.5e300), ["−1e+300", "0", "1e+300"]);
});

test("a symbol stays with its value, and no line is too long", () => {
  const ruler = { measureText: ({ length }) => ({ width: length }) };
  assert.deepEqual(wrapLines(ruler, "at d = 3, T = 1", 11), ["at d = 3,", "T = 1"]);
  assert.deepEqual(wrapLines(ruler, "abcdefg h", 4), ["abcd", "efg", "h"]);
});
