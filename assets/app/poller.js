// Polls a background job, with one request in flight. A job that nobody polls stops.
import { setMessage } from "../controls/fields.js";
import { all, byId, setText } from "../page/dom.js";
import { fitEquation } from "../page/maths.js";
import { post } from "../page/server.js";
import {
  forgetDefaults,
  showDefaults,
  showResults,
  showSuggestions,
} from "../panels/job-results.js";
import { messageOf, same } from "../player/helpers.js";
import { activity, showStatus } from "./status.js";

export class Poller {
  /** @type {object | null} */
  job = null;
  display = {};
  /** @type {number | null} the paths in the figures on the page */
  shown = null;
  cancelled = false;
  stale = false; // the figures belong to another job, so the style sheet hides them
  revision = 0;
  abort = new AbortController();
  timer = 0;
  csv = ""; // of the figures on the page
  varies = ""; // what it has written in the header
  /** @type {NonNullable<Answer["defaults"]>} */
  defaults = {};
  /** @type {Fields | null} those shown at its fields; null once the question has changed */
  problems = null;

  /** @param {Job} declared */
  constructor(declared) {
    this.declared = declared;
    this.name = declared.name;
    this.viewer = `${this.name}-${Math.random().toString(36).slice(2)}`;
  }

  /**
   * `job` says what to compute, and `display` how to show it. A cancelled job stays cancelled.
   * @param {object | null} job
   */
  want(job, display = {}) {
    if (!job) {
      this.stop();
      this.job = null;
      forgetDefaults(this.defaults);
      this.showVaries("");
      return;
    }
    const sameJob = same(job, this.job);
    if (sameJob && same(display, this.display)) return;
    if (!sameJob) {
      this.cancelled = false;
      this.revision++;
      this.stale = true;
      this.showState("running", "Starting");
    }
    Object.assign(this, { job, display, shown: null, problems: null });
    this.poll();
  }

  /** Whether the results on the page answer what is wanted now. */
  get isCurrent() {
    return !this.stale && this.shown !== null;
  }

  /** What the server is asked. */
  get question() {
    return { ...this.job, ...this.display, job: this.name };
  }

  toggle() {
    this.cancelled = !this.cancelled;
    this.shown = null;
    this.poll();
  }

  stop() {
    clearTimeout(this.timer);
    this.abort.abort();
    this.abort = new AbortController();
  }

  async poll() {
    this.stop();
    const { name, viewer, shown, cancelled } = this;
    const question = { ...this.question, viewer, shown, cancelled };
    const [{ signal }, began] = [this.abort, performance.now()];
    const onRetry = () => this.showState("waiting", "Waiting for the server");
    const onCompiling = (/** @type {number} */ share) =>
      this.showState("waiting", `The server is compiling, once only: ${Math.floor(100 * share)}%`);
    /** @type {Answer} */
    const answer = await post("job", question, { signal, onRetry, onCompiling }).then(
      (reply) => reply.json(),
      (error) => ({ job: name, state: "error", words: messageOf(error) }),
    );
    if (signal.aborted) return;
    this.show(answer);
    if (!["running", "waiting"].includes(answer.state)) return;
    // A slow server is asked less often.
    const pause = Math.min(Math.max(400, 3 * (performance.now() - began)), 2500);
    this.timer = setTimeout(() => this.poll(), pause);
  }

  /** @param {Answer} answer */
  show(answer) {
    const { settings, displaySettings } = this.declared;
    const { state, words, problems = {} } = answer;
    const fields = [...settings, ...displaySettings];
    // Only a change is written, or each poll would wipe out what an upload said at its field.
    if (!same(problems, this.problems)) {
      for (const key of fields) setMessage(key, problems[key] ?? "", true);
    }
    this.problems = problems;
    this.stale = state === "error";
    this.showState(state, words, this.stale && fields.some((key) => key in problems));
    showResults(answer, this.revision);
    if (answer.figures) Object.assign(this, { shown: answer.done, csv: answer.csv ?? "" });
    this.defaults = answer.defaults ?? this.defaults;
    showSuggestions(answer.suggestions ?? {});
    showDefaults(answer.defaults ?? {});
    this.showVaries(answer.varies ?? "");
    byId(`${this.name}-progress`, HTMLProgressElement).value =
      (this.shown ?? 0) / answer.paths || 0;
  }

  /** @param {string} words */
  showVaries(words) {
    if (words === this.varies) return; // the header may hold another job's
    this.varies = words;
    setText("varies", words);
    fitEquation();
  }

  /**
   * @param {string} state
   * @param {string} text
   */
  showState(state, text, atField = false) {
    byId("page").dataset[this.name] = activity.jobs[this.name] = state;
    showStatus();
    for (const part of all(`[data-job="${this.name}"]`)) part.classList.toggle("stale", this.stale);
    setText(`${this.name}-status`, atField ? "" : text);
    for (const status of all(`[data-status="${this.name}"]`)) status.textContent = text;
    byId(`${this.name}-cancel`).hidden = ["finished", "error"].includes(state);
    setText(`${this.name}-cancel`, state === "cancelled" ? "Resume" : "Cancel");
  }
}
