// Polls a background job, with one question in flight. A job that nobody polls stops.
import { say } from "../controls/fields.js";
import { byId, setProps, setText } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { sendAgain } from "../page/server.js";
import { same } from "../player/helpers.js";

const LOST_MILLISECONDS = 5000;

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
  misses = 0;
  askedAt = 0;
  timer = 0;

  /**
   * @param {string} name
   * @param {string[]} fields those whose problems are told at the field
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
      this.mark("running", "Starting");
    }
    Object.assign(this, { job, display, shown: null, misses: 0 });
    this.ask();
  }

  toggle() {
    this.cancelled = !this.cancelled;
    this.shown = null;
    this.ask();
  }

  ask() {
    const { viewer, shown, cancelled } = this;
    const data = { ...this.job, ...this.display, viewer, shown, cancelled, number: ++this.number };
    this.askedAt = performance.now();
    setProps(`${this.name}-question`, { data });
    this.schedule(() => this.timedOut(), LOST_MILLISECONDS * (1 + Math.min(this.misses, 3)));
  }

  timedOut() {
    this.misses++;
    this.mark("waiting", "Waiting for the server");
    this.ask();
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
    this.misses = 0;
    if (answer.missing && (await sendAgain(answer.missing))) return this.ask();
    const atField = this.fields.includes(answer.field ?? "");
    for (const key of this.fields) say(key, answer.field === key ? answer.words : "", true);
    this.stale = answer.state === "error";
    this.mark(answer.state, answer.words, atField);
    for (const [name, figure] of Object.entries(answer.figures ?? {})) {
      plots.show(name, figure, this.revision);
    }
    if (answer.figures) this.shown = answer.done;
    byId(`${this.name}-progress`, HTMLProgressElement).value =
      (this.shown ?? 0) / answer.paths || 0;
    this.onAnswer(answer);
    // A slow server is asked less often.
    const pause = Math.min(Math.max(400, 3 * (performance.now() - this.askedAt)), 2500);
    if (["running", "waiting"].includes(answer.state)) this.schedule(() => this.ask(), pause);
  }

  /**
   * @param {string} state
   * @param {string} words
   */
  mark(state, words, atField = false) {
    const page = byId("page");
    page.dataset[this.name] = state;
    page.classList.toggle(`stale-${this.name}`, this.stale);
    setText(`${this.name}-status`, atField ? "" : words);
    if (this.name === "study") setText("convergence-status", words);
    byId(`${this.name}-cancel`).hidden = ["finished", "error"].includes(state);
    setText(`${this.name}-cancel`, state === "cancelled" ? "Resume" : "Cancel");
  }
}
