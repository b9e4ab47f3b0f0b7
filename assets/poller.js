// Polls a background job, with one question in flight. A job that nobody polls stops.
"use strict";
ncps.Poller = class {
  static LOST_MILLISECONDS = 5000;

  constructor(name, fields, onAnswer) {
    Object.assign(this, { name, fields, onAnswer, number: 0, revision: 0, misses: 0 });
    this.viewer = `${name}-${Math.random().toString(36).slice(2)}`;
  }

  // `job` says what to compute, and `display` how to show it. A cancelled job stays cancelled.
  want(job, display = {}) {
    if (!job) {
      clearTimeout(this.timer);
      this.job = null;
      return;
    }
    const sameJob = JSON.stringify(job) === JSON.stringify(this.job);
    if (sameJob && JSON.stringify(display) === JSON.stringify(this.display)) return;
    if (!sameJob) {
      this.cancelled = false;
      this.revision++;
      this.mark("running", "Starting", true);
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
    ncps.setProps(`${this.name}-question`, { data });
    this.askIn(ncps.Poller.LOST_MILLISECONDS * (1 + Math.min(this.misses, 3)), () => {
      this.misses++;
      this.mark("waiting", "Waiting for the server");
    });
  }

  askIn(milliseconds, first) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      first?.();
      this.ask();
    }, milliseconds);
  }

  async answered(answer) {
    if (!this.job || answer?.number !== this.number) return;
    clearTimeout(this.timer);
    this.misses = 0;
    if (answer.missing && (await ncps.files.sendAgain(answer.missing))) return this.ask();
    const atField = this.fields.includes(answer.field);
    for (const key of this.fields)
      ncps.form.say(key, answer.field === key ? answer.words : "", true);
    this.mark(answer.state, answer.words, answer.state === "error", atField);
    for (const [name, figure] of Object.entries(answer.figures ?? {})) {
      ncps.plots.show(name, figure, this.revision);
    }
    if (answer.figures) this.shown = answer.done;
    ncps.byId(`${this.name}-progress`).value = this.shown / answer.paths || 0;
    this.onAnswer(answer);
    // A slow server is asked less often.
    const pause = Math.min(Math.max(400, 3 * (performance.now() - this.askedAt)), 2500);
    if (["running", "waiting"].includes(answer.state)) this.askIn(pause);
  }

  // While the figures are stale they belong to another job, and the style sheet fades them.
  mark(state, words, stale, atField) {
    const page = ncps.byId("page");
    page.dataset[this.name] = state;
    if (stale !== undefined) page.classList.toggle(`stale-${this.name}`, stale);
    ncps.setText(`${this.name}-status`, atField ? "" : words);
    if (this.name === "study") ncps.setText("convergence-status", words);
    ncps.byId(`${this.name}-cancel`).hidden = ["finished", "error"].includes(state);
    ncps.setText(`${this.name}-cancel`, state === "cancelled" ? "Resume" : "Cancel");
  }
};
