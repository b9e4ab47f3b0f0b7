// The table of collision checks, the accuracy notice, and the run's notes.
import { rounded } from "./helpers.js";
import { byId, make, setText } from "./page.js";
import { CHUNKS_AHEAD } from "./run.js";

/** @import { Run } from "./run.js" */

const TOLERATED = 0.05;
const LARGEST_REFINEMENT = 64;

/** @type {(run: Run, frame: number) => void} */
export function showChecks(run, frame) {
  const step = run.steps[frame];
  const rows = run.tracks.map((track) => {
    const divergedAt = track.divergedAt ?? Infinity;
    const diverged = divergedAt <= step;
    const checked = (diverged ? divergedAt - 1 : step).toLocaleString("en");
    const count = track.crossings[frame];
    const [first, lower, upper] = track.firstCrossing ?? [0, 0, 0];
    const crossing = `t = ${rounded(run.timeOfStep(first), 6)}, pair\u00a0${lower}–\u2060${upper}`;
    const name = make("th", track.title);
    const swatch = make("span", "", "swatch");
    swatch.style.background = track.colour;
    name.prepend(swatch);
    const row = make("tr");
    row.append(
      name,
      make("td", diverged ? `${checked}, then diverged` : checked, diverged ? "bad" : ""),
      make("td", count.toLocaleString("en"), count ? "bad" : ""),
      make("td", count ? crossing : "none"),
    );
    return row;
  });
  byId("checks").replaceChildren(...rows);
}

/**
 * How many times smaller Δ should be, if the error falls as √Δ.
 * @param {Run} run
 */
export function refinement(run) {
  const needed = 2 ** Math.ceil(2 * Math.log2(run.distance / run.spread / TOLERATED));
  const allowed = 2 ** Math.floor(Math.log2(run.spec.mostSteps / run.spec.steps));
  return Math.min(needed, allowed, LARGEST_REFINEMENT);
}

/** @param {Run} run */
export function showNotices(run) {
  const share = run.distance / run.spread;
  // Early in a run the crowd is still narrow, and the share says little about the whole.
  const settled = run.complete || run.chunkEnds.length >= CHUNKS_AHEAD;
  const far = settled && share > TOLERATED;
  const amount = share < 10 ? `${rounded(100 * share, 2)}% of` : `${rounded(share, 2)} times`;
  const words =
    `Accuracy: ${run.tracks[0].name} is off by up to ${amount} the particles' spread` +
    `${run.complete ? "" : " so far"}, against neighbour-implicit on the same noise.`;
  byId("accuracy-notice").hidden = !far;
  setText("accuracy-words", far ? words : "");
  setText("smaller-step", far ? `Smaller Δ (÷${refinement(run)})` : "");
  byId("smaller-step").hidden = !far || refinement(run) < 2;
  const notes = new Set([...run.spec.notes, ...run.tracks.flatMap((track) => track.notes)]);
  byId("run-notes").replaceChildren(...[...notes].map((note) => make("li", note)));
}
