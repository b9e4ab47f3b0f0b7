// Polls a background job, with one request in flight. A job that nobody polls stops.
import { setMessage } from "../controls/fields.js";
import { all, byId, setProps, setText } from "../page/dom.js";
import { uploadAgain } from "../page/server.js";
import { showDefaults, showResults } from "../panels/job-results.js";
import { same } from "../player/helpers.js";
import { activity, showStatus } from "./status.js";

const TIMEOUT_MILLISECONDS = 5000;

export class Poller {
  /** @type {object | null} */
  job = null;
  display = {};
  /** @type {number | null} the paths in the figures on the page */
  shown = null;
  cancelled = false;
  stale = false; // the figures belong to another job, so the style sheet hides them
  number = 0;
  revision = 0;
  timeouts = 0;
  polledAt = 0;
  timer = 0;
  csv = ""; // of the figures on the page
  /** @type {NonNullable<Answer["defaults"]>} */
  defaults = {};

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
      clearTimeout(this.timer);
      this.job = null;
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
    Object.assign(this, { job, display, shown: null, timeouts: 0 });
    this.poll();
  }

  /** Whether the results on the page answer what is wanted now. */
  get isCurrent() {
    return !this.stale && this.shown !== null;
  }

  toggle() {
    this.cancelled = !this.cancelled;
    this.shown = null;
    this.poll();
  }

  poll() {
    const { viewer, shown, cancelled } = this;
    const data = { ...this.job, ...this.display, viewer, shown, cancelled, number: ++this.number };
    this.polledAt = performance.now();
    setProps(`${this.name}-question`, { data });
    this.schedule(() => this.timedOut(), TIMEOUT_MILLISECONDS * (1 + Math.min(this.timeouts, 3)));
  }

  timedOut() {
    this.timeouts++;
    this.showState("waiting", "Waiting for the server");
    this.poll();
  }

  /** @type {(action: () => void, milliseconds: number) => void} */
  schedule(action, milliseconds) {
    clearTimeout(this.timer);
    this.timer = setTimeout(action, milliseconds);
  }

  /** @param {Answer} answer */
  async answered(answer) {
    if (!this.job || answer.number !== this.number) return;
    clearTimeout(this.timer);
    this.timeouts = 0;
    if (answer.missing && (await uploadAgain(answer.missing))) return this.poll();
    const { settings, displaySettings } = this.declared;
    const [fields, refused] = [[...settings, ...displaySettings], answer.field ?? ""];
    for (const key of fields) setMessage(key, key === refused ? answer.words : "", true);
    // A refused display setting takes nothing from the results that are there.
    if (!displaySettings.includes(refused)) this.stale = answer.state === "error";
    this.showState(answer.state, answer.words, fields.includes(refused));
    showResults(answer, this.revision);
    if (answer.figures) Object.assign(this, { shown: answer.done, csv: answer.csv ?? "" });
    this.defaults = answer.defaults ?? this.defaults;
    showDefaults(answer.defaults ?? {});
    byId(`${this.name}-progress`, HTMLProgressElement).value =
      (this.shown ?? 0) / answer.paths || 0;
    // A slow server is asked less often.
    const pause = Math.min(Math.max(400, 3 * (performance.now() - this.polledAt)), 2500);
    if (["running", "waiting"].includes(answer.state)) this.schedule(() => this.poll(), pause);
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
