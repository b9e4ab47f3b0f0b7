import assert from "node:assert/strict";
import { test } from "node:test";
import { sleep } from "../../assets/player/helpers.js";
import { LatestOnly } from "../../assets/player/latest-only.js";
import { Run } from "../../assets/player/run.js";
import { mockPlayer } from "./mock-player.js";

test("of the requests that wait, only the latest is run", async () => {
  const done = [];
  const queue = new LatestOnly((input) => sleep(1).then(() => done.push(input)));
  for (const input of "abcd") queue.submit(input);
  await queue.busy;
  queue.submit("e");
  await queue.busy;
  assert.deepEqual(done, ["a", "d", "e"]);
});

test("a swap keeps the time, even by way of a coarser grid", async () => {
  const { player, spec, serve } = mockPlayer({ paused: true });
  await serve();
  player.seek(285);
  for (const [frames, frame] of [
    [11, 3],
    [801, 285],
  ]) {
    const run = new Run({ ...spec, frames }, player, null);
    run.loaded = frames;
    player.swap(run);
    assert.deepEqual([player.frame, player.state], [frame, "paused"]);
  }
});

test("a player that waits for the frame it was sent to is not called paused", async () => {
  const { player, serve } = mockPlayer({ still: true });
  await serve(1);
  assert.deepEqual([player.frame, player.state], [100, "computing"]);
  await serve();
  assert.equal(player.state, "finished");
});
