// A player with a mock display, and with a server and a screen that the test drives.
import { sleep } from "../../assets/player/helpers.js";
import { Player } from "../../assets/player/player.js";

const packed = (values, Kind = Float64Array) =>
  Buffer.from(Kind.from(values).buffer).toString("base64");

/** Two particles, at ∓frame. They are said to cross twice in each frame of `crossAt`. */
function chunkOf(first, last, crossAt) {
  const frames = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  const x = frames.flatMap((frame) => [-frame, frame]);
  const track = {
    x: packed(x, Float32Array),
    kind: "<f4",
    minGap: packed(frames.map((frame) => 2 * frame)),
    closest: packed(frames.flatMap((frame) => [1, 2 * frame])),
    crossings: packed(frames.flatMap((frame) => (crossAt.includes(frame) ? [2, 1, 2] : [0, 0, 0]))),
  };
  return { steps: frames.map((frame) => 10 * frame), tracks: [track], checkpoint: String(last) };
}

/** The run takes a reply, and then sleeps for no time before it asks again. */
async function settle() {
  await new Promise(setImmediate);
  await sleep(2);
}

/** 800 frames, which is 100 a second, in chunks of 100. */
export function mockPlayer({ paused = false, still = false, crossAt = [] } = {}) {
  const spec = { fields: {}, d: 2, T: 2, steps: 8000, frames: 801, x0: [0, 0], schemes: [{}] };
  let [now, waitingTick] = [0, null];
  const scene = { spec, requests: [], told: [], speed: 1 };
  const nothing = () => {};
  scene.player = new Player({
    fetchChunk: (request, options) =>
      new Promise((resolve, reject) => {
        scene.requests.push({ ...request, ...options, resolve, reject });
      }),
    nextFrame(tick) {
      waitingTick = tick;
    },
    speed: () => scene.speed,
    reducedMotion: () => still,
    toast: (text) => scene.told.push(text),
    begin: nothing,
    chunkArrived: nothing,
    showFrame: nothing,
    showPanels: nothing,
    showState: nothing,
  });

  /** Answers the oldest requests, as long as there are any. */
  scene.serve = async (chunks = Infinity) => {
    for (let n = 0; n < chunks && scene.requests.length; n++) {
      const { checkpoint, resolve } = scene.requests.shift();
      resolve(chunkOf(Number(checkpoint) + 1, Number(checkpoint) + 100, crossAt));
      await settle();
    }
  };

  scene.refuse = async (words) => {
    scene.requests.shift().reject(new Error(words));
    await settle();
  };

  /** Screen frames, each so many milliseconds after the last. */
  scene.tick = (count, milliseconds = 16) => {
    for (let n = 0; n < count; n++) {
      const tick = waitingTick;
      [now, waitingTick] = [now + milliseconds, null];
      tick?.(now);
    }
  };

  // Replies take no time, so that the run never pauses to give way.
  performance.now = () => now;
  scene.player.load(spec, paused);
  return scene;
}
