import assert from "node:assert/strict";
import { test } from "node:test";
import { sleep } from "../../assets/player/helpers.js";
import { Newest } from "../../assets/player/latest-only.js";
import { Run } from "../../assets/player/run.js";
import { staged } from "./stage.js";

test("of the wishes that wait, only the newest is done", async () => {
  const done = [];
  const queue = new Newest((wish) => sleep(1).then(() => done.push(wish)));
  for (const wish of "abcd") queue.ask(wish);
  await queue.busy;
  queue.ask("e");
  await queue.busy;
  assert.deepEqual(done, ["a", "d", "e"]);
});

test("a swap keeps the moment, even by way of a coarser grid", async () => {
  const { player, spec, serve } = staged({ paused: true });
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
  const { player, serve } = staged({ still: true });
  await serve(1);
  assert.deepEqual([player.frame, player.state], [100, "computing"]);
  await serve();
  assert.equal(player.state, "finished");
});
