// What the page asks of the two background jobs: the convergence study and the ensemble.

import { byId, setProps, setText } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { view } from "../page/view.js";
import { showDiagnostics } from "../panels/notices.js";
import { player } from "./live-player.js";
import { Poller } from "./poller.js";

export const pollers = {
  study: new Poller("study", keys.lab, (answer) => studies.studyAnswered(answer)),
  ensemble: new Poller("ensemble", ["ensemble"], ensembleAnswered),
};

export const studies = {
  /** @type {string[]} the schemes that the lab shows until the user picks some */
  defaultSchemes: [],
  csv: "",
  /** @type {Record<string, Figure>} */
  distributions: {},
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
      const status = `${answer.words}, with 95% intervals. Dotted: guide slopes.`;
      setText("convergence-status", this.caveats ? status + notes : status);
    }
    if (view.settings.schemes) return;
    this.defaultSchemes = answer.schemes;
    setProps("schemes", { value: answer.schemes });
  },
};

/** Every bar's centre and every curve's points, as shown. Empty while there are none. */
export function distributionsCsv() {
  if (pollers.ensemble.stale) return "";
  const rows = Object.values(studies.distributions).flatMap(({ data, layout }) =>
    data.flatMap(({ name, x, y }) =>
      Array.from(x, (at, n) => `"${layout.xaxis.title.text}","${name}",${at},${y[n] ?? ""}\r\n`),
    ),
  );
  // Without the byte order mark, Excel misreads the names' symbols.
  return rows.length ? `\ufeffquantity,curve,value,density\r\n${rows.join("")}` : "";
}

/** @param {Answer} answer */
function ensembleAnswered(answer) {
  if (answer.paths) byId("ensemble", HTMLInputElement).placeholder = String(answer.paths);
  if (answer.figures) {
    studies.distributions = answer.figures;
    showDiagnostics("ensemble", "ensemble-notes", answer.diagnostics ?? []);
  }
  for (const [name, text] of Object.entries(answer.captions ?? {})) {
    setText(`${name}-caption`, text);
    setText(`${name}-doubt`, answer.doubts?.[name] ?? "");
    setText(`${name}-title`, answer.titles?.[name] ?? "");
  }
}
