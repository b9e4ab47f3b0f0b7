// Polls a background job, with one request in flight. A job that nobody polls stops.
import { setMessage } from "../controls/fields.js";
import { byId, setProps, setText } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { uploadAgain } from "../page/server.js";
import { same } from "../player/helpers.js";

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

  /**
   * @param {string} name
   * @param {string[]} fields those whose problems are shown at the field
   * @param {(answer: Answer) => void} onAnswer
   */
  constructor(name, fields, onAnswer) {
    this.name = name;
    this.fields = fields;
    this.onAnswer = onAnswer;
    this.viewer = `${name}-${Math.random().toString(36).slice(2)}`;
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
    const atField = this.fields.includes(answer.field ?? "");
    for (const key of this.fields) setMessage(key, answer.field === key ? answer.words : "", true);
    this.stale = answer.state === "error";
    this.showState(answer.state, answer.words, atField);
    for (const [name, figure] of Object.entries(answer.figures ?? {})) {
      plots.show(name, figure, this.revision);
    }
    if (answer.figures) this.shown = answer.done;
    byId(`${this.name}-progress`, HTMLProgressElement).value =
      (this.shown ?? 0) / answer.paths || 0;
    this.onAnswer(answer);
    // A slow server is asked less often.
    const pause = Math.min(Math.max(400, 3 * (performance.now() - this.polledAt)), 2500);
    if (["running", "waiting"].includes(answer.state)) this.schedule(() => this.poll(), pause);
  }

  /**
   * @param {string} state
   * @param {string} text
   */
  showState(state, text, atField = false) {
    const page = byId("page");
    page.dataset[this.name] = state;
    page.classList.toggle(`stale-${this.name}`, this.stale);
    setText(`${this.name}-status`, atField ? "" : text);
    if (this.name === "study") setText("convergence-status", text);
    byId(`${this.name}-cancel`).hidden = ["finished", "error"].includes(state);
    setText(`${this.name}-cancel`, state === "cancelled" ? "Resume" : "Cancel");
  }
}
