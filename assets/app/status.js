// The status line: the state's phase, or else what the open tab is doing.
import { byId, nameOf, setText } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { state } from "../page/state.js";
import { table } from "../page/table.js";
import { view } from "../page/view.js";
import { truncated } from "../player/helpers.js";

const LONGEST_VALUE = 24; // characters
const BUSY = ["running", "waiting"];

/** What the player and the background jobs last reported. */
export const activity = {
  run: { state: "ready", words: "Loading", isWaiting: false },
  /** @type {Record<string, string | undefined>} the state of each job, by its name */
  jobs: {},
};

export function showStatus() {
  const line = byId("run-status");
  const [name, words] = status();
  Object.assign(line.dataset, { state: name, phase: state.phase });
  line.classList.toggle("waiting", activity.run.isWaiting);
  setText("run-status", words);
}

/** @returns {[state: string, words: string]} */
function status() {
  const { run, jobs } = activity;
  // On the live tab the line is the run's, and a job's panel has a line of its own.
  const panel = table.panels.find(({ tab, job }) => job && tab === view.tab && tab !== "live");
  const job = jobs[panel?.job ?? ""] ?? "";
  if (state.request) {
    const isFirst = !state.spec && !state.isRefused;
    if (run.isWaiting) return [isFirst ? "ready" : "computing", run.words];
    return isFirst ? ["ready", "Loading"] : ["computing", "Checking"];
  }
  if (state.isRefused) return ["error", whyRefused()];
  if (run.state === "error" || run.isWaiting) return [run.state, run.words];
  if (keys.fields.some((key) => key in state.edits && byId(key) === document.activeElement)) {
    return [run.state, "Edited: Enter runs it"];
  }
  if (BUSY.includes(job)) return ["computing", "Computing"];
  if (job === "cancelled") return ["paused", "Cancelled"];
  if (job === "error") return [run.state, "See the message below"];
  return [run.state, job === "finished" ? "Finished" : run.words];
}

/**
 * Also names the model of the picture, by the fields in which it differs.
 * @param {boolean} inFull a message that is in sight at its field is otherwise only pointed to
 */
export function whyRefused(inFull = false) {
  const { problems, spec, fields } = state;
  const refused = Object.keys(problems);
  const isInSight = (/** @type {string} */ key) =>
    keys.fields.includes(key) &&
    byId(key).getClientRects().length > 0 &&
    !byId(key).closest("details:not([open])");
  const quoted = refused.filter((key) => inFull || !isInSight(key)).map((key) => problems[key]);
  const cause = quoted.join(" ") || `see the message at ${refused.map(nameOf).join(" and ")}.`;
  if (!spec) return `Not run: ${cause}`;
  const kept = keys.fields
    .filter((key) => fields[key] !== spec.fields[key])
    .map((key) => `${nameOf(key)} = ${truncated(spec.fields[key], LONGEST_VALUE)}`);
  const which = kept.length ? `, with ${kept.join(", ")}` : "";
  return `Not run: ${cause} The picture is the last good run${which}.`;
}
