// Which of a run's paths are drawn how. This is a part of the scene: see scene.js.

/**
 * @import { Run } from "./run.js"
 * @typedef {{side?: boolean, colours?: boolean, focus?: Focus | null, ghost?: Run | null, eigenvalues?: Run | null}} Style
 */

// In this order, neighbours differ for colour-blind viewers too.
const PALETTE = [0, 5, 6, 1, 3, 2, 4].map((n) => `var(--series-${n})`);
export const GHOST = "var(--faint)";

/** @param {Run} run */
const widthOf = ({ spec: { d } }) => (d <= 12 ? 1.6 : d <= 60 ? 1.1 : 0.8);

/**
 * Every track in the picture, with its run. A stroke names its track by its place here.
 * @type {(run: Run, style: Style) => {run: Run, track: Track}[]}
 */
export const tracksOf = (run, { eigenvalues, ghost }) => [
  ...run.tracks.map((track) => ({ run, track })),
  ...[eigenvalues, ghost].flatMap((other) => (other ? { run: other, track: other.tracks[0] } : [])),
];

/** @type {(run: Run, track: Track, index: number) => Stroke} */
const defaultStroke = (run, track, index) => ({
  track: index,
  particles: Array.from({ length: run.spec.d }, (_, i) => i),
  lane: 0,
  colour: track.colour,
  width: widthOf(run),
  opacity: 1,
  name: track.title,
  inLegend: true,
});

/**
 * In stacking order, the topmost first.
 * @type {(run: Run, style: Style) => Stroke[]}
 */
export function strokesOf(run, { side, colours, focus, ghost, eigenvalues }) {
  const strokes = run.tracks.flatMap((track, n) => {
    const covered = n > 0 && !side;
    const whole = { ...defaultStroke(run, track, n), lane: side ? n : 0 };
    if (side) whole.name += n ? " (right)" : " (left)";
    if (focus) return n === focus.track ? withPair(whole, focus.pair) : { ...whole, opacity: 0.35 };
    if (covered) whole.width *= 0.75;
    else if (eigenvalues) Object.assign(whole, { width: 2.4 * whole.width, opacity: 0.6 });
    return colours ? byParticle({ ...whole, opacity: covered ? 0.4 : whole.opacity }) : whole;
  });
  const runs = tracksOf(run, { eigenvalues, ghost }).map((each) => each.run);
  /** @type {(other: Run, style: Partial<Stroke>) => Stroke[]} */
  const inEachLane = (other, style) =>
    (side ? [0, 1] : [0]).map((lane) => ({
      ...defaultStroke(other, other.tracks[0], runs.indexOf(other)),
      ...style,
      lane,
      inLegend: lane === 0,
    }));
  // Wider than the paths, so that it shows from behind a run that equals it.
  const pale = { colour: GHOST, width: 2.2 * widthOf(ghost ?? run), opacity: 0.35, name: "Ghost" };
  return [
    ...(eigenvalues ? inEachLane(eigenvalues, { width: 0.8 }) : []),
    ...strokes,
    ...(ghost ? inEachLane(ghost, pale) : []),
  ];
}

/** @type {(whole: Stroke) => Stroke[]} */
const byParticle = (whole) => [
  { ...whole, particles: [], colour: "var(--ink)" },
  ...PALETTE.map((colour, k) => {
    const particles = whole.particles.filter((i) => i % PALETTE.length === k);
    return { ...whole, particles, colour, inLegend: false };
  }),
];

/** @type {(whole: Stroke, pair: number[]) => Stroke[]} */
const withPair = (whole, pair) => [
  ...pair.map((i, k) => ({
    ...whole,
    particles: [i],
    colour: `var(--pair-${k})`,
    width: 3,
    name: `particle ${i + 1}`,
  })),
  { ...whole, particles: whole.particles.filter((i) => !pair.includes(i)), opacity: 0.35 },
];

/**
 * The lowest and the highest position that the picture should hold.
 * @type {(run: Run, ghost: Run | null, curves: PlotlyJson[]) => Range2}
 */
export function extentOf({ spec, tracks: [main, second] }, ghost, curves) {
  if (spec.ring) return [-Math.PI, Math.PI];
  let { low, high } = main;
  if (second) {
    // One wild jump of the second scheme must not flatten the first.
    const span = high - low;
    low = Math.max(Math.min(low, second.low), low - span);
    high = Math.min(Math.max(high, second.high), high + span);
  }
  const ghostExtent = ghost ? extentOf(ghost, null, []) : [];
  for (const y of [...spec.walls, ...ghostExtent, ...curves.flatMap((curve) => curve.y)]) {
    if (y !== null) [low, high] = [Math.min(low, y), Math.max(high, y)];
  }
  return [low, high];
}
