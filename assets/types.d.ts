// What the server sends, and what Dash and Plotly put on the window.

type Fields = Record<string, string>;
type KeyList = "fields" | "lists" | "tables" | "controls";
/** From a time or a position to pixels. */
type Scale = (value: number) => number;
type Range2 = [number, number];
/** Plotly's own objects, which this code only passes along or reads a few keys of. */
// biome-ignore lint/suspicious/noExplicitAny: they are built in Python, where they are tested
type PlotlyJson = Record<string, any>;
type Figure = { data: PlotlyJson[]; layout: PlotlyJson } & PlotlyJson;
type PlotElement = HTMLElement & PlotlyJson;

/** `run_spec` in components/page/form.py. */
interface Spec {
  fields: Fields;
  query: string;
  fitsInLink: boolean;
  d: number;
  T: number;
  steps: number;
  mostBytes: number;
  frames: number;
  x0: number[];
  schemes: { name: string; title: string; colour: string }[];
  ring: boolean;
  /** Their positions, from the lowest. */
  walls: number[];
  gapName: string;
  /** Nothing repels, so the true particles cross too. */
  isFree: boolean;
  mostArrows: number;
  readings: Fields;
  numbers: Record<string, number | undefined>;
  floor: number | null;
  figures: Record<"overlay" | "side" | "gap" | "positiveGap", PlotlyJson>;
  timeLabel: PlotlyJson;
  maps: Record<string, Figure | undefined>;
}

/** `read_form` there. In `fields`, a blank one has its default. */
type FormAnswer = { fields: Fields } & (
  | { spec: Spec; panels: Record<string, unknown> }
  | { problems: Fields }
);

/** components/routes/link.py */
interface OpenedLink {
  view: Settings;
  preset: Fields;
  card: Card | null;
  form: FormAnswer;
}

/** One line of a checklist. */
interface Option {
  value: string;
  label: string;
  disabled?: boolean;
}

/** What is known of one scheme's run so far. */
interface Findings {
  firstCrossing: [step: number, lower: number, upper: number] | null;
  divergedAt: number | null;
  /** The estimate in words, and whether it is too large. */
  error: string;
  flagged: boolean;
  /** The step does not resolve the gaps, which the estimate cannot show. */
  missesGaps: boolean;
}

interface Diagnostic {
  code: string;
  level: "warning" | "info";
  text: string;
  /** In a live run: the first track of which it holds, and whether the collision checks say it. */
  track?: number;
  inChecks?: boolean;
  /** What a warning puts in doubt, in a few words. */
  concern: string;
  ways: Way[];
}

/** A button that changes one field. */
interface Way {
  label: string;
  fields: Fields;
  halvings: number;
}

interface Positions {
  x: string;
  kind: string;
}

type CheckedPiece = Positions & Record<"minGap" | "closest" | "crossings", string> & Findings;

/** Either the words that stand in place of a chance, or the rest. */
interface ChunkTouches {
  words?: string;
  /** For each frame: the chance since the frame before, and the particles below the likeliest gap. */
  chances?: string;
  gaps?: number[];
  warnings?: string[];
}

/** The likeliest moment of a spell, with the whole spell's chance: player/touches.js. */
interface TouchMark {
  frame: number;
  y: number;
  pair: number[];
  chance: number;
  kind: number;
}

/** `chunk` in components/routes/chunk.py. The arrays are in base64. */
interface Chunk {
  steps: number[];
  tracks: (Positions | CheckedPiece)[];
  /** On the first track, up to the last frame, if they were asked for. */
  forces?: string | null;
  touches?: ChunkTouches;
  diagnostics: Diagnostic[];
  checkpoint: string | null;
}

/** One scheme's part of a Run. */
interface Track extends Findings {
  name: string;
  title: string;
  colour: string;
  x: Float64Array;
  minGap: Float64Array;
  /** For each frame, the label at the lower end of its own smallest gap, and that gap. */
  closest: Float64Array;
  /** Their number up to each frame. */
  crossings: Float64Array;
  /** Where its smallest gap and its first crossing are, so far. */
  smallest: RunEvent | null;
  crossed: RunEvent | null;
  marks: { frame: number; y: number; lower: number; upper: number }[];
  low: number;
  high: number;
}

/** Something in the steps that lead to this frame, and a checkpoint from before those steps. */
interface RunEvent {
  frame: number;
  checkpoint: string | null;
}

/** A track after one step: its smallest gap, the label at that gap's lower end, and its positions. */
interface Step {
  step: number;
  gap: number;
  lower: number;
  x: ArrayLike<number>;
}

/** Where a plot is painted, in pixels from the top left of its canvas. */
interface Axes {
  width: number;
  height: number;
  top: number;
  bottom: number;
  /** One, or one for each scheme when they stand side by side. */
  lanes: { left: number; width: number; x: Scale }[];
  y: Scale;
  positionAt: (row: number) => number;
  /** Of lines and marks: above 1 in projector mode. */
  scale: number;
}

/** A density's values at evenly spaced positions. */
interface Curve {
  low: number;
  high: number;
  values: (number | null)[];
  /** It is the density at t = ∞, for a family that has none before. */
  isEquilibrium: boolean;
  /** It comes from particles without noise, for want of a formula. */
  isComputed: boolean;
  /** Why these particles may be far from it, or empty. */
  doubt: string;
}

/** An event that the picture zooms to: player/focus.js. */
interface Focus {
  track: number;
  frame: number;
  pair: number[];
  time: number;
  y: number;
  text: string;
  first: number;
  last: number;
  zoom: Record<string, number[]>;
}

/** The keys of a link beside the fields: components/page/view_keys.py. */
interface Settings {
  view?: string;
  theme?: string;
  layout?: string;
  speed?: string;
  lesson?: string;
  title?: string;
  question?: string;
  hide?: string[];
  overlays?: string[];
  show?: string[];
  panels?: string[];
  full?: string;
  axes?: number[];
  ghost?: string;
  levels?: string;
  schemes?: string[];
  projector?: boolean;
  paused?: boolean;
  [key: string]: string | string[] | number[] | boolean | undefined;
}

/** `card` in components/page/panels/lesson_card.py. */
interface Card extends Record<"title" | "place" | "watch" | "question" | "button", string> {
  result: string;
  fields: Fields;
  settings: Fields;
  changes: Fields;
  undo: Fields;
  keepsGhost: boolean;
  back: string | null;
  next: string | null;
}

/** `for_browser` in components/page/panels/table.py. */
interface Table {
  panels: { name: string; tab: string; job: string | null; onProjector: boolean }[];
  jobs: Job[];
}

/** `Job` in components/page/panels/declaration.py. */
interface Job
  extends Record<"settings" | "displaySettings" | "viewKeys" | "ignoredFields", string[]> {
  name: string;
  csvName: string;
}

/** A job's answer to one poll. components/page/panels/polling.py gives the first eight keys. */
interface Answer {
  job: string;
  state: string;
  words: string;
  done: number;
  paths: number;
  /** By field. One with a display setting does not stop the job. */
  problems?: Fields;
  /** By key: what a control that is left blank stands for. */
  defaults?: Record<string, string | string[]>;
  /** By key: the texts that a field's list offers, each with its words. */
  suggestions?: Record<string, [text: string, words: string][]>;
  /** For the header, in place of β, if the results are of several models. */
  varies?: string;
  /** By panel. */
  titles?: Record<string, string>;
  /** By panel. The rest come only with these. */
  figures?: Record<string, Figure>;
  captions?: Record<string, string>;
  doubts?: Record<string, string>;
  /** By id: an element's children, as Dash's components. */
  contents?: Record<string, unknown>;
  diagnostics?: Diagnostic[];
  csv?: string;
}

/** The trajectories' zoom and margins, and the time up to which a zoomed event is drawn. */
interface TimeAxis {
  times?: number[];
  margin?: object;
  until?: number;
}

interface Overlays {
  fields: Fields;
  traces: Overlay[];
  notes: string[];
}

/** components/routes/sketch.py */
interface Sketch {
  spec: Spec;
  chunk: Chunk;
  panels: Record<string, unknown>;
  overlays: Overlays;
}

/** components/pictures/caption.py */
interface Caption {
  facts: string[];
  warnings: string[];
}

type Floats = Float32Array | Float64Array;
type Size = { width: number; height: number; scale: number };
type Line = { color: string; width: number; dash?: string };
/** An exact curve, broken at each null. It is a trace for Plotly too. */
type Overlay = { name: string; x: (number | null)[]; y: (number | null)[]; line: Line };
/** The limit density at one time, if there is one. */
type Density = { t: number; curve: Curve | null };

/** What a canvas and canvas/svg.js can both do. */
type Pen = Pick<
  CanvasRenderingContext2D,
  | "save"
  | "restore"
  | "translate"
  | "rotate"
  | "clip"
  | "beginPath"
  | "closePath"
  | "moveTo"
  | "lineTo"
  | "rect"
  | "arc"
  | "fill"
  | "stroke"
  | "fillRect"
  | "clearRect"
  | "fillText"
  | "measureText"
  | "setLineDash"
  | "fillStyle"
  | "font"
  | "globalAlpha"
  | "lineJoin"
  | "textAlign"
>;

/** `x` has `d` numbers for each time in `t`, which is NaN for the frames still to come. */
interface Frames {
  d: number;
  t: Floats;
  x: Floats;
  forces?: Floats | null;
}

/** Some paths of one track that look alike. */
interface Stroke {
  /** Both count from 0. */
  track: number;
  particles: number[];
  /** 1 is the right half, when the schemes stand side by side. */
  lane: number;
  colour: string;
  width: number;
  opacity: number;
  name: string;
  inLegend: boolean;
}

/** Events that look alike. `words` show on hover. */
interface Marks {
  name: string;
  lane: number;
  shape: "cross" | "diamond" | "circle";
  size: number;
  fill: string;
  edge: string;
  width: number;
  points: { t: number; y: number; words?: string }[];
}

/** All that the trajectories panel shows, as plain data: player/scene.js. */
interface Scene {
  times: Range2;
  positions: Range2;
  side: boolean;
  walls: number[];
  /** Each has a wire of beads until its `end`. The first has the arrows and the histogram. */
  tracks: (Frames & { ring: boolean; end: number; colour: string })[];
  /** The topmost first. */
  strokes: Stroke[];
  marks: Marks[];
  overlays: Overlay[];
  /** The time of an event that the picture has zoomed to. */
  moment: number | null;
  /** An arrow shows how far the force would carry in this time. */
  arrowTime: number | null;
  /** Null if there is no histogram. */
  densities: Density[] | null;
}

/** A scene to save, with what stands round it. components/pictures/player.py writes one too. */
interface Picture extends Scene {
  /** The times that it plays through. A still has one. */
  clock: Floats;
  /** `x` has the entries row by row, and their colours are full at `limit`. */
  matrix: (Frames & { limit: number; words: string }) | null;
  title: string;
  question: string;
  caption: Caption;
  /** Null follows the viewer's system. */
  dark: boolean | null;
}

interface Window {
  dash_clientside: { set_props(id: string, props: object): void; ncps: object };
  Plotly: {
    react(element: HTMLElement, data: object[], layout: object, config: object): Promise<void>;
    downloadImage(figure: Figure, options: object): Promise<void>;
  };
}

/** One way to read a file or a paste: components/routes/uploads.py. Only a table has a preview. */
interface Reading {
  fields: Fields;
  message: string;
  label?: string;
  /** The first values, as they were read. */
  preview?: string;
  /** What was left out or guessed. */
  remarks?: string;
  /** The first values once sorted, if a start was out of order. `fields` has it sorted. */
  sorted?: string;
}

type Upload = Reading | { choices: Reading[] };

/** A reading, once it has been tried in the model. */
interface Offer extends Reading {
  /** Other fields that would have to go back to their defaults. */
  resets: Fields;
  problem?: string;
}
