// Downloads.
import { make, toast } from "../page/dom.js";
import { saving } from "../page/saving.js";
import { post } from "../page/server.js";
import { state } from "../page/state.js";
import { table } from "../page/table.js";
import { view } from "../page/view.js";
import { textsOf } from "../panels/notices.js";
import { messageOf } from "../player/helpers.js";
import { queryOf } from "./link.js";
import { player } from "./live-player.js";
import { pollers } from "./studies.js";

/** @type {(content: Blob, name: string) => void} */
export function save(content, name) {
  const href = URL.createObjectURL(content);
  Object.assign(make("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60e3);
}

/**
 * A job's CSV, with one more column: the query of a link to the model and the job's settings.
 * @param {string} name
 */
export function saveResults(name) {
  const { isCurrent, csv, declared } = pollers[name];
  if (!csv || !isCurrent || !state.spec) return toast("There are no results to save yet.");
  const settings = Object.entries(state.settings).filter(([key]) =>
    declared.settings.includes(key),
  );
  const model = queryOf(state.spec, Object.fromEntries(settings)).slice(1);
  const named = csv.replace(/^.+$/gm, (row, offset) => `${row},${offset ? `"${model}"` : "model"}`);
  save(new Blob([named], { type: "text/csv" }), declared.csvName);
}

/** @param {string} kind */
export async function exportRun(kind, both = false) {
  const { run } = player;
  if (!run) return;
  const { fields } = run.spec;
  const schemes = `${fields.scheme}${both ? `-and-${fields.compare}` : ""}`;
  const file = kind === "scenario" ? "scenario.json" : `${schemes}.${kind}`;
  let isSaved = false;
  await saving(file, async ({ signal, show }) => {
    const onProgress = (/** @type {number} */ share) =>
      share < 0.999 ? show(`Computing ${file}`, share) : show(`Writing ${file}`);
    const options = { signal, onProgress, givesUp: true };
    save(await (await post("export", { fields, kind, both }, options)).blob(), file);
    isSaved = true;
  });
  if (!isSaved || kind === "scenario") return;
  // The file holds the whole run, and the player may have only its beginning.
  await run.loadRest(60);
  const saved = run.diagnostics.filter(({ track }) => both || !track);
  const note = textsOf(saved, "warning").join(" ");
  if (note) toast(`Take care with the downloaded paths: ${note}`);
  else if (!run.complete) toast("The downloaded paths were not checked to their end.");
}

/** The program that repeats the open tab's job or the run; undefined after saying why not. */
export async function pythonProgram() {
  try {
    const job = table.panels.find(({ tab }) => tab === view.tab)?.job;
    const question = job ? pollers[job].question : {};
    const request = { ...question, fields: player.run?.spec.fields, kind: "python" };
    return await (await post("export", request, { givesUp: true })).text();
  } catch (error) {
    toast(messageOf(error));
    return undefined;
  }
}
