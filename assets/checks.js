// The table of collision checks, the accuracy notice, and the run's notes.
"use strict";
ncps.checks = {
  TOLERATED: 0.05,
  LARGEST_REFINEMENT: 64,

  show(run, frame) {
    const step = run.steps[frame];
    const rows = run.tracks.map((track) => {
      const diverged = track.divergedAt !== null && track.divergedAt <= step;
      const checked = (diverged ? track.divergedAt - 1 : step).toLocaleString("en");
      const count = track.crossings[frame];
      const [first, lower, upper] = track.firstCrossing ?? [];
      const name = ncps.make("th", track.title);
      const swatch = ncps.make("span", "", "swatch");
      swatch.style.background = track.colour;
      name.prepend(swatch);
      const row = ncps.make("tr");
      row.append(
        name,
        ncps.make("td", diverged ? `${checked}, then diverged` : checked, diverged ? "bad" : ""),
        ncps.make("td", count.toLocaleString("en"), count ? "bad" : ""),
        ncps.make(
          "td",
          count
            ? `t = ${ncps.figure(run.timeOfStep(first), 6)}, pair\u00a0${lower}–\u2060${upper}`
            : "none",
        ),
      );
      return row;
    });
    ncps.byId("checks").replaceChildren(...rows);
  },

  // How many times smaller Δ should be, if the error falls as √Δ.
  refinement(run) {
    const needed = 2 ** Math.ceil(2 * Math.log2(run.distance / run.spread / this.TOLERATED));
    const allowed = 2 ** Math.floor(Math.log2(run.spec.mostSteps / run.spec.steps));
    return Math.min(needed, allowed, this.LARGEST_REFINEMENT);
  },

  notices(run) {
    const share = run.distance / run.spread;
    // Early in a run the crowd is still narrow, and the share says little about the whole.
    const settled = run.complete || run.chunkEnds.length >= ncps.Run.CHUNKS_AHEAD;
    const far = settled && share > this.TOLERATED;
    const amount =
      share < 10 ? `${ncps.figure(100 * share, 2)}% of` : `${ncps.figure(share, 2)} times`;
    const words =
      `Accuracy: ${run.tracks[0].name} is off by up to ${amount} the particles' spread` +
      `${run.complete ? "" : " so far"}, against neighbour-implicit on the same noise.`;
    ncps.byId("accuracy-notice").hidden = !far;
    ncps.setText("accuracy-words", far ? words : "");
    ncps.setText("smaller-step", far ? `Smaller Δ (÷${this.refinement(run)})` : "");
    ncps.byId("smaller-step").hidden = !far || this.refinement(run) < 2;
    const notes = new Set([...run.spec.notes, ...run.tracks.flatMap((track) => track.notes)]);
    ncps.byId("run-notes").replaceChildren(...[...notes].map((note) => ncps.make("li", note)));
  },
};
