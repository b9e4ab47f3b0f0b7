// Handles the drag of a slider or a start handle: each move fetches a run from api/sketch and
// shows it at the current time. Dash gets only the last value, so the history changes once.
import { setFields, setMessage } from "../controls/fields.js";
import { byId, setProps } from "../page/dom.js";
import { post } from "../page/server.js";
import { view } from "../page/view.js";
import { trajectories } from "../panels/trajectories.js";
import { messageOf, same } from "../player/helpers.js";
import { LatestOnly } from "../player/latest-only.js";
import { Run } from "../player/run.js";
import { fetchLiveChunk, player } from "./live-player.js";

const STALE_MILLISECONDS = 400; // then a run is abandoned, if a newer value is waiting

export const drag = {
  /** @type {Fields | null} what the drag has changed, until the form has taken it */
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
    trajectories.dragMode = "x0" in changes && !("d" in changes) ? "fixed" : "growing";
    sketches.submit({ ...this.base, ...this.changes });
  },

  /** Gives the changes to the form, once the plot has caught up. Says whether there were any. */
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
  cancel() {
    this.abort.abort();
    this.abort = new AbortController();
    for (const key of Object.keys(this.changes ?? {})) {
      byId(key, HTMLInputElement).value = this.base[key];
    }
    this.changes = sketches.waiting = null;
  },

  /**
   * Takes the fields that the server has accepted as the base for further moves.
   * @param {Fields} fields
   */
  rebase(fields) {
    const changed = !same(fields, this.base);
    this.base = fields;
    this.panels = {};
    if (this.changes && changed) this.move({});
  },
};

/** @type {LatestOnly<Fields>} */
const sketches = new LatestOnly(async (fields) => {
  const { signal } = drag.abort;
  const options = { signal, onRetry: () => player.setWaiting(true) };
  const began = performance.now();
  try {
    const request = { fields, overlays: view.settings.overlays, forces: view.shows("forces") };
    /** @type {Sketch} */
    const { spec, chunk, panels, overlays } = await (await post("sketch", request, options)).json();
    const run = new Run(spec, player, fetchLiveChunk);
    run.add(chunk);
    // The old run stays until the new one reaches the same time.
    while (run.loaded - 1 < player.positionIn(run)) {
      if (sketches.waiting && performance.now() - began > STALE_MILLISECONDS) return;
      run.add(await fetchLiveChunk({ fields, checkpoint: run.checkpoint }, options));
    }
    signal.throwIfAborted();
    byId("page").classList.add("dragging");
    trajectories.overlays = overlays;
    player.swap(run);
    for (const key of Object.keys(drag.changes ?? {})) setMessage(key, "");
    for (const [id, children] of Object.entries(panels)) {
      if (!same(children, drag.panels[id])) setProps(id, { children });
    }
    drag.panels = panels;
  } catch (error) {
    if (!signal.aborted) setMessage(Object.keys(drag.changes ?? fields)[0], messageOf(error), true);
  }
});
