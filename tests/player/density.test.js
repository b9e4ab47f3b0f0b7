import assert from "node:assert/strict";
import { test } from "node:test";
import { COMPUTED, density } from "../../assets/panels/density.js";

test("a computed curve that lags too far to be drawn is not spoken of as drawn", () => {
  const fields = { drift: "3x - x^3" };
  Object.assign(density, { query: { fields, t: 1 }, curve: { fields, t: 0.5, isComputed: true } });
  assert.deepEqual(density.latest(fields), []);
  assert.deepEqual(density.notes(fields), ["Computing the limit density…"]);
  density.curve.t = 1;
  assert.ok(density.notes(fields).includes(COMPUTED));
});
