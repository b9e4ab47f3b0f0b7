import assert from "node:assert/strict";
import { test } from "node:test";
import { Run } from "../../assets/player/run.js";
import { chanceInWords, SPELLS } from "../../assets/player/touches.js";

const packed = (values) => Buffer.from(Float64Array.from(values).buffer).toString("base64");

/** Three particles that stand still at x, in chunks of seven frames. */
function touchesOf(x, gap, chanceIn, model = {}) {
  const spec = { d: 3, frames: 201, x0: x, schemes: [{}], walls: [], ...model };
  const run = new Run(spec, null, null);
  while (!run.complete) {
    const length = Math.min(7, spec.frames - run.loaded);
    const steps = Array.from({ length }, (_, k) => run.loaded + k);
    const touches = { chances: packed(steps.map(chanceIn)), gaps: steps.map(() => gap) };
    run.add({ steps, tracks: [{ x: packed(steps.flatMap(() => x)) }], touches });
  }
  return run.touches;
}

test("a spell has one mark, at its likeliest frame, even across two chunks", () => {
  const touches = touchesOf(
    [0, 1, 3],
    2,
    (frame) => ({ 7: 0.25, 8: 0.5, 50: 0.05, 200: 0.25 })[frame] ?? 0,
  );
  assert.deepEqual(touches.marks, [
    { frame: 8, y: 2, pair: [2, 3], chance: 0.625, kind: 0 },
    { frame: 200, y: 2, pair: [2, 3], chance: 0.25, kind: 1 },
  ]);
  assert.deepEqual(
    [6, 7, 8].map((frame) => touches.chanceBy(frame)),
    [0, 0.25, 0.625],
  );
  assert.equal(touchesOf([0, 1, 3], 2, () => 1).marks.length, SPELLS);
});

test("a mark stands between neighbours as drawn, at a wall, or across a ring's closing gap", () => {
  const place = (x, gap, model) => touchesOf(x, gap, () => 1, model).marks[0]?.y;
  assert.equal(place([10, 2, 1], 1), 1.5);
  assert.equal(place([0.25, 0.5, 0.75], 0, { walls: [0, 1] }), 0.125);
  assert.equal(place([0.25, 0.5, 0.75], 3, { walls: [0, 1] }), 0.875);
  assert.ok(Math.abs(place([-3, 0, 3], 3, { ring: true }) - Math.PI) < 1e-12);
  assert.equal(place([NaN, NaN, NaN], 1), undefined);
  assert.equal(place([0, 1, 3], 1, { isFree: true }), undefined);
});

test("an estimated chance never reads as 0 or as certain", () => {
  assert.deepEqual([0, 0.344, 0.996].map(chanceInWords), ["under 1%", "34%", "over 99%"]);
});
