// The table of collision checks, the accuracy notice, and the run's notes.

import { byId, make } from "../page/dom.js";
import { particlesOf } from "../player/geometry.js";
import { rounded } from "../player/helpers.js";
import { CHUNKS_AHEAD } from "../player/run.js";
import { showDiagnostics } from "./notices.js";

/** @import { Run } from "../player/run.js" */

/** @type {(run: Run, frame: number) => void} */
export function showChecks(run, frame) {
  const step = run.steps[frame];
  const rows = run.tracks.map((track) => {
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
    return row;
  });
  byId("checks").replaceChildren(...rows);
}

/** @param {Run} run */
export function showNotices(run) {
  // Early in a run the spread is small, and a notice could come and go with each chunk.
  const settled = run.complete || run.chunkEnds.length >= CHUNKS_AHEAD;
  const shown = run.diagnostics.filter(
    (each) => !each.inChecks && (settled || each.level === "info"),
  );
  showDiagnostics("accuracy", "run-notes", shown);
}
