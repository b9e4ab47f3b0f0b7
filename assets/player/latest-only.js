// Runs one request at a time. Of those submitted meanwhile, it runs only the latest.

/** @template Input */
export class LatestOnly {
  /** @type {Input | null} */
  waiting = null;
  /** @type {Promise<void> | null} settles when nothing is left to do */
  busy = null;

  /** @param {(input: Input) => Promise<void>} job it reports its own failures */
  constructor(job) {
    this.job = job;
  }

  /** @param {Input} input */
  submit(input) {
    this.waiting = input;
    this.busy ??= this.work().finally(() => {
      this.busy = null;
    });
  }

  async work() {
    while (this.waiting) {
      const input = this.waiting;
      this.waiting = null;
      await this.job(input);
    }
  }
}
