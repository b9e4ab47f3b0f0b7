// Does one job at a time, and of those that wait, only the newest. It needs no page.

/** @template Wish */
export class Newest {
  /** @type {Wish | null} */
  waiting = null;
  /** @type {Promise<void> | null} settles when nothing is left to do */
  busy = null;

  /** @param {(wish: Wish) => Promise<void>} job it reports its own failures */
  constructor(job) {
    this.job = job;
  }

  /** @param {Wish} wish */
  ask(wish) {
    this.waiting = wish;
    this.busy ??= this.work().finally(() => {
      this.busy = null;
    });
  }

  async work() {
    while (this.waiting) {
      const wish = this.waiting;
      this.waiting = null;
      await this.job(wish);
    }
  }
}
