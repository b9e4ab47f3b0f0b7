// The one description of the trajectories, a `Scene`. The panel and every saved file draw from it.

import { describePair } from "./geometry.js";
import { frameAt } from "./helpers.js";
import { unpack } from "./run.js";
import { strokesOf, tracksOf } from "./strokes.js";
import { chanceInWords, SPELLS, TOUCH_KINDS } from "./touches.js";

/**
 * @import { Run } from "./run.js"
 * @import { Style } from "./strokes.js"
 */

const IN_INK = { fill: "", edge: "var(--ink)" };

/**
 * It shares the runs' arrays, and so grows with them. Only `marks` must be asked for again.
 * @param {Run} run
 * @param {Style} style
 * @param {Pick<Scene, "times" | "positions" | "overlays" | "arrowTime" | "densities">} rest
 * @returns {Scene}
 */
export const sceneOf = (run, style, rest) => ({
  ...rest,
  side: Boolean(style.side),
  walls: run.spec.walls,
  tracks: tracksOf(run, style).map(({ run: { spec, times }, track: { x, colour } }, n) => {
    const forces = n === 0 && rest.arrowTime ? run.forces : null;
    return { d: spec.d, t: times, x, forces, ring: spec.ring, end: spec.T, colour };
  }),
  strokes: strokesOf(run, style),
  marks: marksOf(run, style),
  moment: style.focus?.time ?? null,
});

/** @type {(run: Run, style: Style) => Marks[]} */
export function marksOf(run, { side, focus }) {
  if (!focus) return [...touches(run), ...crossings(run, side)].filter((m) => m.points.length);
  // A ring round the event, which a cross would hide.
  const [lane, points] = [side ? focus.track : 0, [{ t: focus.time, y: focus.y }]];
  return [{ ...IN_INK, name: "", shape: "circle", size: 44, width: 1, lane, points }];
}

/** @type {(run: Run, side?: boolean) => Marks[]} */
function crossings(run, side) {
  const size = run.spec.d <= 20 ? 11 : 5;
  // Among many marks, their places would be taken for those of all crossings.
  const areMany = run.tracks.some(({ marks }) => marks.length > 50);
  return run.tracks.map(({ marks }, n) => ({
    ...IN_INK,
    name: areMany ? "crossing (a frame's lowest pair)" : "crossing",
    lane: side ? n : 0,
    shape: "cross",
    size,
    width: size / 5.5,
    points: marks.map(({ frame, y, lower, upper }) => {
      return { t: run.time(frame), y, words: describePair(run.spec, [lower, upper]) };
    }),
  }));
}

/** @type {(run: Run) => Marks[]} */
const touches = (run) =>
  TOUCH_KINDS.map(({ name, fill, edge }, n) => {
    const marks = run.touches.marks.filter(({ kind }) => kind === n);
    const points = marks.map(({ frame, y, chance, pair }) => {
      const words =
        `Chance of a true touch near this time: ${chanceInWords(chance)}<br>` +
        `Likeliest: ${describePair(run.spec, pair)}`;
      return { t: run.time(frame), y, words };
    });
    // Among many marks, their places would be taken for those of all touches.
    const label = marks.length > SPELLS / 2 ? `${name} (only some)` : name;
    return { name: label, lane: 0, shape: "diamond", size: 13, width: 1.25, fill, edge, points };
  });

/**
 * About `most` of the frames between two times, with both ends.
 * @type {(times: Floats, between: Range2, most: number) => number[]}
 */
export function evenFrames(times, [from, to], most) {
  const [first, last] = [frameAt(times, from), frameAt(times, to)];
  const frames = Array.from({ length: Math.max(last - first + 1, 0) }, (_, k) => first + k);
  const stride = Math.max(Math.ceil(frames.length / most), 1);
  return frames.filter((frame, k) => k % stride === 0 || frame === last);
}

/**
 * A copy of the frames between two times, thinned to about `mostPoints` numbers.
 * @type {<Some extends Frames>(all: Some, between: Range2, mostPoints: number) => Some}
 */
export function excerpt(all, between, mostPoints) {
  const { d, t, x, forces } = all;
  const frames = evenFrames(t, between, mostPoints / d);
  /** @type {(values: Floats, size: number) => Floats} */
  const kept = (values, size) => {
    const copy = new Float64Array(frames.length * size);
    for (const [k, n] of frames.entries())
      copy.set(values.subarray(n * size, (n + 1) * size), k * size);
    return copy;
  };
  return { ...all, t: kept(t, 1), x: kept(x, d), forces: forces && kept(forces, d) };
}

/**
 * As JSON that can stand in a script element. Positions are float32 where that does not show.
 * @param {Picture} picture
 */
export function toJson(picture) {
  const unseen = 1e-5 * (picture.positions[1] - picture.positions[0]);
  return JSON.stringify(picture, (key, value) => {
    if (!(value instanceof Float64Array)) return value;
    const isShort = key === "x" && !value.some((x) => Math.abs(Math.fround(x) - x) > unseen);
    const bytes = new Uint8Array((isShort ? Float32Array : Float64Array).from(value).buffer);
    let text = "";
    for (let n = 0; n < bytes.length; n += 8192)
      text += String.fromCharCode(...bytes.subarray(n, n + 8192));
    return { base64: btoa(text), kind: isShort ? "<f4" : "<f8" };
  }).replaceAll("<", "\\u003c");
}

/** @type {(json: string) => Picture} */
export const fromJson = (json) =>
  JSON.parse(json, (_, value) => (value?.base64 ? unpack(value.base64, value.kind) : value));
