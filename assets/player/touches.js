// Whether a run's true particles touched: the chance so far, and the moments to mark.

import { endsOf } from "./geometry.js";

/** @import { Run } from "./run.js" */

/** A run is cut into this many spells, and each gets one mark at most. */
export const SPELLS = 50;

/** By the least chance of a touch in the mark's spell. */
export const TOUCH_KINDS = [
  { least: 0.5, name: "likely touch", fill: "var(--touch)", edge: "var(--paper)" },
  { least: 0.1, name: "possible touch", fill: "var(--paper)", edge: "var(--touch)" },
];

/** @param {number[]} chances of independent events */
const chanceOfAny = (chances) => 1 - chances.reduce((none, chance) => none * (1 - chance), 1);

/** @param {number} chance an estimate, so it never reads as 0 or as certain */
export const chanceInWords = (chance) =>
  chance < 0.01 ? "under 1%" : chance > 0.99 ? "over 99%" : `${Math.round(100 * chance)}%`;

export class Touches {
  /** In place of a chance, where the server computes none. */
  words = "";
  /** @type {string[]} of the path that the chances come from */
  warnings = [];
  /** For each frame: the chance since the frame before, and the likeliest gap. */
  chances = [0];
  gaps = [0];
  /** @type {TouchMark[]} */
  marks = [];
  nextSpell = 1; // its first frame

  /** @param {number} frame */
  chanceBy(frame) {
    return chanceOfAny(this.chances.slice(0, frame + 1));
  }

  /**
   * @param {Run} run it holds these frames already
   * @param {ArrayLike<number>} chances
   * @param {number[]} gaps
   */
  add(run, chances, gaps) {
    this.chances.push(...Array.from(chances));
    this.gaps.push(...gaps);
    if (run.spec.isFree) return; // the paths cross in plain sight
    const length = Math.ceil((run.spec.frames - 1) / SPELLS);
    while (this.nextSpell + (run.complete ? 1 : length) <= run.loaded) {
      this.mark(run, this.nextSpell, this.chances.slice(this.nextSpell, this.nextSpell + length));
      this.nextSpell += length;
    }
  }

  /** @type {(run: Run, first: number, spell: number[]) => void} */
  mark(run, first, spell) {
    const chance = chanceOfAny(spell);
    const kind = TOUCH_KINDS.findIndex(({ least }) => chance >= least);
    if (kind < 0) return;
    const frame = first + spell.indexOf(Math.max(...spell));
    const below = this.gaps[frame];
    const pair = [below, run.spec.ring && below === run.spec.d ? 1 : below + 1];
    // The true particles keep their order, also where the drawn ones have swapped.
    const drawn = run.positions(run.tracks[0], frame).slice().sort();
    const [one, other] = endsOf(run.spec, drawn, pair);
    const y = (one + other) / 2;
    if (Number.isFinite(y)) this.marks.push({ frame, y, pair, chance, kind });
  }
}
