// The limit density of the moment on the screen. It asks for one curve at a time, and only the newest.

import { post } from "../page/server.js";
import { same, sleep, wordsOf } from "../player/helpers.js";
import { Newest } from "../player/latest-only.js";

/** @typedef {{fields: Fields, t: number, low: number, high: number}} Wish */

const LEAST_PAUSE_MILLISECONDS = 40;

export const density = {
  /** @type {Wish | null} */
  wish: null,
  /** @type {(Wish & Curve) | null} */
  curve: null,
  lack: "",
  changed() {},

  /**
   * @param {Wish} wish
   * @param {() => void} changed
   */
  follow(wish, changed) {
    if (same(wish, this.wish)) return;
    const hopeless = this.lack && same(wish.fields, this.wish?.fields) && wish.t >= lackingFrom;
    Object.assign(this, { wish, changed });
    if (!hopeless) curves.ask(wish);
  },

  /**
   * The newest curve of this model. While the run plays, it is a few frames behind.
   * @param {Fields} fields
   */
  of(fields) {
    return same(fields, this.curve?.fields) ? this.curve : null;
  },
};

let lackingFrom = 0; // the time at which the law was last refused

/** @type {Newest<Wish>} */
const curves = new Newest(async (wish) => {
  const began = performance.now();
  const { values, isEquilibrium, doubt, needs, problem } = await post("density", wish).then(
    (reply) => reply.json(),
    (error) => ({ problem: wordsOf(error) }),
  );
  density.curve = values ? { ...wish, values, isEquilibrium, doubt } : null;
  density.lack = needs ? `The limit density needs ${needs}.` : (problem ?? "");
  lackingFrom = wish.t;
  density.changed();
  // On a busy server, give way to the runs themselves.
  await sleep(Math.max(LEAST_PAUSE_MILLISECONDS, 2 * (performance.now() - began)));
});
