// The table of collision checks, the chance of a touch, the accuracy notice, and the run's notes.

import { byId, make, setText } from "../page/dom.js";
import { particlesOf } from "../player/geometry.js";
import { rounded } from "../player/helpers.js";
import { CHUNKS_AHEAD } from "../player/run.js";
import { chanceInWords } from "../player/touches.js";
import { showDiagnostics } from "./notices.js";

/** @import { Run } from "../player/run.js" */

const DOUBT = " (doubtful: it comes from a neighbour-implicit path that has a warning of its own)";

/**
 * Early in a run there is little to judge by, and a warning could come and go with each chunk.
 * @param {Run} run
 */
const isSettled = (run) => run.complete || run.chunkEnds.length >= CHUNKS_AHEAD;

export const collisions = { show: showChecks };

/** @type {(run: Run, frame: number) => void} */
function showChecks(run, frame) {
  const step = run.steps[frame];
  const rows = run.tracks.map((track, n) => {
    const divergedAt = track.divergedAt ?? Infinity;
    const diverged = divergedAt <= step;
    const checked = (diverged ? divergedAt - 1 : step).toLocaleString("en");
    const count = track.crossings[frame];
    const [first, lower, upper] = track.firstCrossing ?? [0, 0, 0];
    const [one, other] = particlesOf(run.spec, [lower, upper]);
    const pair = other ? `pair\u00a0${one}–\u2060${other}` : `${one}\u00a0and\u00a0the\u00a0wall`;
    const crossing = `t = ${rounded(run.timeOfStep(first), 6)}, ${pair}`;
    const name = make("th", track.title);
    const swatch = make("span", "", "swatch");
    swatch.style.background = track.colour;
    name.prepend(swatch);
    const row = make("tr");
    row.append(
      name,
      make("td", diverged ? `${checked}, then diverged` : checked, diverged ? "bad" : ""),
      make("td", count.toLocaleString("en"), count && !run.spec.isFree ? "bad" : ""),
      make("td", count ? crossing : "none"),
      make(
        "td",
        track.error && (run.complete ? track.error : `${track.error} so far`),
        track.flagged ? "bad" : "",
      ),
    );
    // The first scheme has the notice for that.
    if (n && track.missesGaps && !track.flagged && isSettled(run)) {
      row.lastElementChild?.append(make("small", "gaps unresolved"));
    }
    return row;
  });
  byId("checks").replaceChildren(...rows);
  showTouchChance(run, frame);
}

/** @type {(run: Run, frame: number) => void} */
function showTouchChance(run, frame) {
  const { touches, spec } = run;
  const what = spec.walls.length ? " (of a wall too)" : "";
  const when = touches.words || !frame ? "" : ` by t = ${rounded(run.time(frame), 4)}`;
  setText("touch-label", `Chance of a true touch${what}${when}: `);
  const chance = frame ? chanceInWords(touches.chanceBy(frame)) : "no step yet";
  setText("touch-chance", touches.words || chance);
  setText("touch-doubt", frame && touches.warnings.length && isSettled(run) ? DOUBT : "");
  byId("touch-doubt").title = touches.warnings.join(" ");
  const isMarked = !touches.words && !spec.isFree && run.loaded > 1;
  setText("stage-touches", isMarked ? (byId("touches").textContent ?? "") : "");
}

/** @param {Run} run */
export function showNotices(run) {
  const shown = run.diagnostics.filter(
    (each) => !each.inChecks && (isSettled(run) || each.level === "info"),
  );
  showDiagnostics("accuracy", "run-notes", shown);
}
