// Writes the browser's history, and never too often: Safari throws after 100 writes in 10 seconds,
// and older ones after 100 in 30.

const WINDOW_MILLISECONDS = 30e3;
const BURST = 30; // writes in a window that are not delayed
const DELAY_MILLISECONDS = 500; // of any other, so a window has at most 30 + 60

export class HistoryWriter {
  /** @type {number[]} */
  times = [];
  /** @type {{data: object | null, url: string, isNew: boolean} | null} */
  delayed = null;
  timer = 0;

  /** @param {Pick<History, "pushState" | "replaceState">} history */
  constructor(history) {
    this.history = history;
  }

  /**
   * Delayed writes merge into the last, which is a new entry if any of them was.
   * @type {(data: object | null, url: string, isNew: boolean) => void}
   */
  write(data, url, isNew) {
    const earlier = this.delayed;
    this.delayed = { data, url, isNew: isNew || Boolean(earlier?.isNew) };
    if (earlier) return;
    this.times = this.times.filter((time) => Date.now() - time < WINDOW_MILLISECONDS);
    if (this.times.length < BURST) this.flush();
    else this.timer = setTimeout(() => this.flush(), DELAY_MILLISECONDS);
  }

  flush() {
    if (!this.delayed) return;
    const { data, url, isNew } = this.delayed;
    this.delayed = null;
    this.times.push(Date.now());
    this.history[isNew ? "pushState" : "replaceState"](data, "", url);
  }

  /** After Back, a delayed write would land in the wrong entry. */
  cancel() {
    clearTimeout(this.timer);
    this.delayed = null;
  }
}
