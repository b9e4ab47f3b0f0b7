// What the page asks of the two background jobs: the convergence study and the ensemble.
"use strict";
ncps.studies = {
  chosenForUser: [],

  start() {
    const labFields = ["dts", "paths", "study_seed", "error"];
    this.study = new ncps.Poller("study", labFields, (answer) => this.studyAnswered(answer));
    this.ensemble = new ncps.Poller("ensemble", ["ensemble"], (answer) => {
      if (answer.paths) ncps.byId("ensemble").placeholder = answer.paths;
      for (const [name, words] of Object.entries(answer.captions ?? {})) {
        ncps.setText(`${name}-caption`, words);
      }
    });
  },

  update() {
    const fields = ncps.player.run?.spec.fields;
    if (!fields) return;
    const { view, dts, paths, study_seed, schemes, error, ensemble } = ncps.link.view;
    const { gamma, sigma, drift, x0, d, T, milstein } = fields;
    // The run's own seed, step and schemes change only how the study is shown.
    const model = [gamma, sigma, drift, x0, d, T, milstein];
    const wanted =
      view === "lab" || ncps.byId("convergence").closest("[data-part][hidden]") === null;
    const display = { fields, schemes, error, whole: view === "lab" };
    this.study.want(wanted && { model, dts, paths, study_seed }, display);
    this.ensemble.want(view === "distribution" && { fields, ensemble });
  },

  studyAnswered(answer) {
    if (answer.figures) this.csv = answer.csv;
    if (answer.figures) this.caveats = answer.notes;
    if (answer.state === "error") return void (this.csv = null);
    this.paths = answer.paths;
    ncps.byId("paths").placeholder = answer.paths;
    ncps.byId("dts").placeholder = answer.dts;
    if (answer.state === "finished") {
      const caveats = this.caveats
        ? ` The lab has ${this.caveats} note${this.caveats > 1 ? "s" : ""}.`
        : "";
      ncps.setText(
        "convergence-status",
        `${answer.words}, with 95% intervals. Dotted: guide slopes.${caveats}`,
      );
    }
    if (ncps.link.view.schemes) return;
    this.chosenForUser = answer.schemes;
    ncps.setProps("schemes", { value: answer.schemes });
  },
};
