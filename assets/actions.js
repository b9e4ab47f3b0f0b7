// What the buttons and keys do. A button names its action in data-action.
"use strict";
ncps.actions = {
  run: () => ncps.form.again(),
  toggle: () => (ncps.player.playing ? ncps.player.pause() : ncps.player.play()),
  step: (frames) => ncps.player.seek(ncps.player.frame + frames),
  setFields: (fields) => ncps.form.set(fields),
  newSeed: () => ncps.form.set({ seed: String(Math.floor(Math.random() * 1e6)) }),

  restart() {
    ncps.player.seek(0);
    ncps.player.play();
  },

  // Multiplies the number of steps, so that the Brownian path stays the same.
  refine(factor) {
    const { T, steps } = ncps.player.run?.spec ?? {};
    if (!steps) return;
    const decimal = String(T / (steps * factor));
    ncps.form.set({ dt: decimal.length <= 9 ? decimal : `${T}/${steps * factor}` });
  },

  refineEnough: () => ncps.actions.refine(ncps.checks.refinement(ncps.player.run)),

  toFirstCrossing() {
    const first = (run) =>
      Math.min(...run.tracks.map((track) => track.marks[0]?.frame ?? Infinity));
    ncps.player.jump(first, "No scheme crossed on this run.");
  },

  toSmallestGap() {
    const smallest = ({ tracks: [{ minGap }] }) => minGap.indexOf(Math.min(...minGap));
    ncps.player.jump(smallest, "");
  },

  showTab: (name) => ncps.link.change({ view: name === "live" ? null : name }),
  toggleTheme: () => ncps.link.change({ theme: ncps.link.dark ? "light" : "dark" }),
  toggleProjector: () => ncps.link.change({ projector: !ncps.link.view.projector }),
  closeLesson: () => ncps.link.change({ lesson: null }),

  toggleControls() {
    const { hide = [] } = ncps.link.view;
    const others = hide.filter((part) => part !== "controls");
    ncps.link.change({ hide: others.length < hide.length ? others : [...hide, "controls"] });
  },

  openLesson(name) {
    const { theme, projector, hide } = ncps.link.view;
    const kept = Object.entries({ theme, projector, hide }).filter(([, value]) => value);
    ncps.link.go([`lesson=${name}`, ...kept.map((pair) => pair.join("="))].join("&"));
    ncps.actions.closeMenus();
  },

  showShortcuts() {
    ncps.byId("keys-menu").open = !ncps.byId("keys-menu").open;
  },

  closeMenus(except) {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (menu === except) continue;
      if (menu.contains(document.activeElement)) menu.querySelector("summary").focus();
      menu.open = false;
      ncps.byId("share-result").replaceChildren();
    }
  },

  copyLink: () => ncps.link.copy(),
  copyPython: () => ncps.files.export("python"),
  download: (kind) => ncps.files.export(kind),
  chooseFile: (field) => ncps.files.choose(field),
  saveFigure: ([name, format]) => ncps.plots.save(name, format),
  resetZoom: (name) => ncps.plots.resetZoom(name),
  toggleJob: (name) => ncps.studies[name].toggle(),
  morePaths: () => ncps.studies.paths && ncps.form.set({ paths: String(2 * ncps.studies.paths) }),

  saveStudy() {
    const { csv } = ncps.studies;
    if (csv) ncps.files.save(new Blob([csv], { type: "text/csv" }), "convergence.csv");
  },
};
