// What the page asks of the two background jobs: the convergence study and the ensemble.
import { keys } from "./keys.js";
import { player } from "./live.js";
import { showNotes, showNotice } from "./notices.js";
import { byId, setProps, setText } from "./page.js";
import { Poller } from "./poller.js";
import { view } from "./view.js";

export const pollers = {
  study: new Poller("study", keys.lab, (answer) => studies.studyAnswered(answer)),
  ensemble: new Poller("ensemble", ["ensemble"], ensembleAnswered),
};

export const studies = {
  /** @type {string[]} the schemes that the lab shows until the user picks some */
  chosenForUser: [],
  csv: "",
  caveats: 0,
  paths: 0,

  update() {
    const fields = player.run?.spec.fields;
    if (!fields) return;
    const { view: tab, dts, paths, study_seed, schemes, error, ensemble, lesson } = view.settings;
    const model = Object.entries(fields).filter(([key]) => !keys.notInStudy.includes(key));
    const wanted = tab === "lab" || view.panels.includes("convergence");
    const display = { fields, schemes, error, lesson, whole: tab === "lab" };
    pollers.study.want(wanted ? { model, dts, paths, study_seed } : null, display);
    pollers.ensemble.want(tab === "distribution" ? { fields, ensemble } : null);
  },

  /** @param {Answer} answer */
  studyAnswered(answer) {
    if (answer.figures || answer.state === "error") this.csv = answer.csv ?? "";
    if (answer.figures) this.caveats = answer.notes ?? 0;
    if (answer.state === "error") return;
    this.paths = answer.paths;
    byId("paths", HTMLInputElement).placeholder = String(answer.paths);
    byId("dts", HTMLInputElement).placeholder = answer.dts;
    if (answer.state === "finished") {
      const notes = ` The lab has ${this.caveats} note${this.caveats > 1 ? "s" : ""}.`;
      const words = `${answer.words}, with 95% intervals. Dotted: guide slopes.`;
      setText("convergence-status", this.caveats ? words + notes : words);
    }
    if (view.settings.schemes) return;
    this.chosenForUser = answer.schemes;
    setProps("schemes", { value: answer.schemes });
  },
};

/** @param {Answer} answer */
function ensembleAnswered(answer) {
  if (answer.paths) byId("ensemble", HTMLInputElement).placeholder = String(answer.paths);
  if (answer.figures) {
    showNotice("ensemble", answer.notice);
    showNotes("ensemble-notes", answer.remarks ?? []);
  }
  for (const [name, words] of Object.entries(answer.captions ?? {})) {
    setText(`${name}-caption`, words);
  }
}
