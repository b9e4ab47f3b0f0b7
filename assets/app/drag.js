// While a slider or a start is dragged, the picture follows and keeps its moment.
// Dash hears only of the end of a drag, so the address and the history change once.
import { say, setFields } from "../controls/fields.js";
import { byId, setProps } from "../page/dom.js";
import { post } from "../page/server.js";
import { view } from "../page/view.js";
import { trajectories } from "../panels/trajectories.js";
import { same, wordsOf } from "../player/helpers.js";
import { Newest } from "../player/latest-only.js";
import { Run } from "../player/run.js";
import { fetchPlayed, player } from "./live-player.js";

const PATIENCE_MILLISECONDS = 400; // with a run that the hand has already moved on from

export const hand = {
  /** @type {Fields | null} what the hand has changed, until the form has taken it */
  changes: null,
  /** @type {Fields} the form, as it was last accepted */
  base: {},
  /** @type {Record<string, unknown>} what this drag has put in the model's panels */
  panels: {},
  abort: new AbortController(),
  moves: 0,

  /** @param {Fields} changes */
  move(changes) {
    this.moves++;
    this.changes = { ...this.changes, ...changes };
    for (const [key, text] of Object.entries(changes)) byId(key, HTMLInputElement).value = text;
    if (!player.run || player.problem) return;
    trajectories.steady = "x0" in changes && !("d" in changes) ? "fixed" : "growing";
    sketches.ask({ ...this.base, ...this.changes });
  },

  /** Hands the changes to the form, once the picture has caught up. Says whether there were any. */
  async release() {
    const { moves } = this;
    await sketches.busy;
    if (moves !== this.moves || !this.changes) return false;
    setFields(this.changes);
    this.base = { ...this.base, ...this.changes };
    this.changes = null;
    return true;
  },

  /** Forgets a drag, as when Back is pressed in the middle of it. */
  drop() {
    this.abort.abort();
    this.abort = new AbortController();
    for (const key of Object.keys(this.changes ?? {})) {
      byId(key, HTMLInputElement).value = this.base[key];
    }
    this.changes = sketches.waiting = null;
  },

  /**
   * The form has been read. Says whether the hand is still moving, and so has newer values.
   * @param {Fields} fields
   */
  overtakes(fields) {
    const changed = !same(fields, this.base);
    this.base = fields;
    this.panels = {};
    if (this.changes && changed) this.move({});
    return Boolean(this.changes);
  },
};

/** @type {Newest<Fields>} */
const sketches = new Newest(async (fields) => {
  const { signal } = hand.abort;
  const options = { signal, onTrouble: () => player.trouble(true) };
  const began = performance.now();
  try {
    const request = { fields, overlays: view.settings.overlays, forces: view.shows("forces") };
    /** @type {Sketch} */
    const { spec, chunk, panels, overlays } = await (await post("sketch", request, options)).json();
    const run = new Run(spec, player, fetchPlayed);
    run.add(chunk);
    // The old picture stays until the new one reaches the same moment.
    while (run.loaded - 1 < player.positionIn(run)) {
      if (sketches.waiting && performance.now() - began > PATIENCE_MILLISECONDS) return;
      run.add(await fetchPlayed({ fields, checkpoint: run.checkpoint }, options));
    }
    signal.throwIfAborted();
    byId("page").classList.add("by-hand");
    trajectories.overlays = overlays;
    player.swap(run);
    for (const key of Object.keys(hand.changes ?? {})) say(key, "");
    for (const [id, children] of Object.entries(panels)) {
      if (!same(children, hand.panels[id])) setProps(id, { children });
    }
    hand.panels = panels;
  } catch (error) {
    if (!signal.aborted) say(Object.keys(hand.changes ?? fields)[0], wordsOf(error), true);
  }
});
