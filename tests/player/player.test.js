import assert from "node:assert/strict";
import { test } from "node:test";
import { mockPlayer } from "./mock-player.js";

test("it has one request in flight, and stays four chunks ahead", async () => {
  const { player, requests, serve } = mockPlayer({ paused: true });
  player.seek(0);
  assert.equal(requests.length, 1);
  await serve();
  assert.equal(player.run.loaded, 401);
  player.seek(100);
  await serve();
  assert.equal(player.run.loaded, 501);
});

test("a run takes eight seconds at the usual speed", async () => {
  const scene = mockPlayer();
  await scene.serve();
  scene.tick(51);
  assert.equal(scene.player.frame, 81); // 0.816 s
  scene.speed = 2;
  scene.tick(50);
  assert.equal(scene.player.frame, 241);
});

test("it waits for frames, and skips nothing after a hidden tab", async () => {
  const scene = mockPlayer();
  scene.tick(50);
  assert.equal(scene.player.frame, 0);
  await scene.serve(1);
  scene.tick(1, 60e3);
  assert.equal(scene.player.frame, 10);
  scene.tick(500);
  assert.deepEqual([scene.player.frame, scene.player.state], [100, "running"]);
});

test("with reduced motion it goes to the end, and Play starts it again", async () => {
  const { player, serve } = mockPlayer({ still: true });
  await serve();
  assert.deepEqual([player.frame, player.state, player.run.time(800)], [800, "finished", 2]);
  player.play();
  assert.deepEqual([player.frame, player.state], [0, "running"]);
});

test("a seek pauses, and stays within the run", async () => {
  const { player, serve, tick } = mockPlayer();
  player.seek(-5);
  tick(10);
  assert.deepEqual([player.frame, player.state], [0, "paused"]);
  player.seek(1e9);
  await serve();
  assert.equal(player.frame, 800);
});

test("chunks join up, and crossings are counted across them", async () => {
  const { player, serve } = mockPlayer({ crossAt: [100, 101] });
  await serve(2);
  const [track] = player.run.tracks;
  assert.deepEqual([...track.x.subarray(200, 204)], [-100, 100, -101, 101]);
  assert.deepEqual([...track.crossings.subarray(99, 103)], [0, 2, 4, 4]);
  assert.deepEqual(track.marks[1], { frame: 101, y: 0, lower: 1, upper: 2 });
  assert.deepEqual([track.low, track.high, track.minGap[150]], [-200, 200, 300]);
});

test("a late reply to an old run is dropped", async () => {
  const { player, spec, requests, serve } = mockPlayer();
  const old = player.run;
  player.load(spec);
  assert.ok(requests[0].signal.aborted);
  await serve(1);
  assert.deepEqual([old.loaded, player.run.loaded, player.state], [1, 1, "running"]);
});

test("waiting lasts until a reply, and Play tries a refused run again", async () => {
  const { player, requests, serve, refuse } = mockPlayer();
  requests[0].onRetry();
  assert.ok(player.waiting);
  await serve(1);
  assert.ok(!player.waiting);
  await refuse("Too large.");
  assert.deepEqual([player.state, player.problem, requests], ["error", "Too large.", []]);
  player.play();
  assert.deepEqual([player.state, requests[0].checkpoint], ["running", null]);
});

test("a jump looks at the whole run, and says when it finds nothing", async () => {
  const { player, serve, told } = mockPlayer({ crossAt: [750] });
  await Promise.all([player.jump((run) => run.tracks[0].marks[0].frame, "None."), serve()]);
  assert.deepEqual([player.frame, told], [750, []]);
  await player.jump(() => Infinity, "None.");
  assert.deepEqual([player.frame, told], [750, ["None."]]);
});
