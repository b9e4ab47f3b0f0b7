// Handles the drag of a slider or a start handle: each move fetches a run from api/sketch and
// shows it at the current time. The moves are edits that only the release commits, so the history
// changes once.
import { setMessage, showControls } from "../controls/fields.js";
import { byId, setProps } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { post } from "../page/server.js";
import { state } from "../page/state.js";
import { view } from "../page/view.js";
import { trajectories } from "../panels/trajectories.js";
import { messageOf, same } from "../player/helpers.js";
import { LatestOnly } from "../player/latest-only.js";
import { Run } from "../player/run.js";
import { fetchLiveChunk, player } from "./live-player.js";

const STALE_MILLISECONDS = 400; // then a run is abandoned, if a newer value is waiting

export const drag = {
  moves: 0,
  committedMoves: 0,
  /** @type {string[]} the fields that the hand moves */
  keys: [],
  /** @type {Set<string>} the texts that the start handles have written */
  starts: new Set(),
  /** @type {Record<string, unknown>} what this drag has put in the model's panels */
  panels: {},
  abort: new AbortController(),

  get isActive() {
    return this.moves > this.committedMoves;
  },

  /** @param {Fields} changes */
  move(changes) {
    if (!this.isActive) this.panels = {};
    this.moves++;
    this.keys = Object.keys(changes);
    if (changes.x0) this.starts.add(changes.x0);
    Object.assign(state.edits, this.startFor(changes), changes);
    showControls();
    this.sketch();
  },

  /**
   * A start that was dragged has a fixed length, which nobody asked for. It gives way to a new d.
   * @type {(changes: Fields) => Fields}
   */
  startFor({ d }) {
    const x0 = state.pending.x0 ?? state.fields.x0;
    const isStale = d && this.starts.has(x0) && Number(d) !== x0.split(",").length;
    return isStale ? { x0: "" } : {};
  },

  /** Shows the run of the fields as they stand, at the current time. */
  sketch() {
    if (!player.run || player.problem || state.request?.isLink) return;
    const pending = Object.entries(state.pending).filter(([key]) => keys.fields.includes(key));
    trajectories.dragMode = this.isActive && this.keys.includes("x0") ? "fixed" : "growing";
    sketches.submit({ ...state.fields, ...Object.fromEntries(pending) });
  },

  caughtUp: () => sketches.busy,

  /** Forgets a drag, as when Back is pressed in the middle of it. */
  cancel() {
    this.abort.abort();
    this.abort = new AbortController();
    this.committedMoves = this.moves;
    sketches.waiting = null;
  },
};

/** @type {LatestOnly<Fields>} */
const sketches = new LatestOnly(async (fields) => {
  const { signal } = drag.abort;
  const options = { signal, onRetry: () => player.setWaiting(true) };
  const began = performance.now();
  try {
    const [preset, forces] = [Object.keys(state.preset), view.shows("forces")];
    const request = { fields, preset, overlays: view.settings.overlays, forces };
    /** @type {Sketch} */
    const { spec, chunk, panels, overlays } = await (await post("sketch", request, options)).json();
    const run = new Run(spec, player, fetchLiveChunk);
    run.add(chunk);
    // The old run stays until the new one reaches the same time.
    while (run.loaded - 1 < player.positionIn(run)) {
      if (sketches.waiting && performance.now() - began > STALE_MILLISECONDS) return;
      run.add(await fetchLiveChunk({ fields: spec.fields, checkpoint: run.checkpoint }, options));
    }
    signal.throwIfAborted();
    byId("page").classList.add("dragging");
    trajectories.overlays = overlays;
    player.swap(run);
    for (const key of drag.keys) setMessage(key, "");
    for (const [id, children] of Object.entries(panels)) {
      if (!same(children, drag.panels[id])) setProps(id, { children });
    }
    drag.panels = panels;
  } catch (error) {
    if (!signal.aborted && drag.keys.length) setMessage(drag.keys[0], messageOf(error), true);
  }
});
