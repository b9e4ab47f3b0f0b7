// The page's Player, and its Display: the panels that show the run.

import { byId, nextFrame, reducedMotion, setText, toast } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { fetchChunk } from "../page/server.js";
import { view } from "../page/view.js";
import { showNotices } from "../panels/collisions.js";
import { ghost } from "../panels/ghost.js";
import { livePanels } from "../panels/live-panels.js";
import { trajectories } from "../panels/trajectories.js";
import { rounded } from "../player/helpers.js";
import { Player } from "../player/player.js";
import { activity, showStatus } from "./status.js";

const SLOW_START_MILLISECONDS = 2500;
const SLOW_START = "Starting. The first run of a family may take some seconds to compile.";
let startTimer = 0;
let isLate = false; // the run's first chunk should have come by now

/** @type {import("../player/run.js").FetchChunk} */
export const fetchLiveChunk = (request, options) =>
  fetchChunk({ ...request, forces: view.shows("forces") }, options);

/** @type {Player} */
export const player = new Player({
  fetchChunk: fetchLiveChunk,
  speed: () => Number(view.settings.speed ?? 1),
  reducedMotion,
  toast,
  nextFrame,

  begin(run, sameTime) {
    for (const panel of livePanels) panel.begin?.();
    trajectories.begin(run, sameTime ? player.frame : null);
    followGhost();
    updateNotices(run);
    isLate = false;
    clearTimeout(startTimer);
    startTimer = setTimeout(() => {
      isLate = true;
      plots.load(); // the line is idle
      player.display.showState();
    }, SLOW_START_MILLISECONDS);
    byId("scrub", HTMLInputElement).max = String(player.lastFrame);
  },

  chunkArrived(run) {
    trajectories.fitRange();
    updateNotices(run);
  },

  showFrame(run) {
    trajectories.show(player.frame, player.playing);
    if (player.frame > 0 || !player.playing) plots.load();
    const time = `t = ${rounded(run.time(player.frame), 4)}`;
    setText("clock", time);
    const scrub = byId("scrub");
    // Unless it is held, the slider shows what is drawn, and not what is still being computed.
    const value = scrub.matches(":active") ? player.position : player.frame;
    Object.assign(scrub, { value, ariaValueText: time });
  },

  showPanels(run) {
    updateNotices(run);
    for (const panel of livePanels) panel.show(run, player.frame, Boolean(trajectories.dragMode));
  },

  showState() {
    const { state, waiting, problem, playing } = player;
    const isSlow = isLate && !problem && !player.run?.checkpoint && !player.run?.complete;
    const usual = isSlow ? SLOW_START : state[0].toUpperCase() + state.slice(1);
    const words = waiting ? "Waiting for the server" : (problem ?? usual);
    activity.run = { state, words, isWaiting: waiting || isSlow };
    showStatus();
    setText("play", playing ? "Pause" : "Play");
  },
});

/**
 * During a drag the notices are hidden but keep their space, so that the plots do not jump.
 * @param {import("../player/run.js").Run} run
 */
function updateNotices(run) {
  if (!trajectories.dragMode) showNotices(run);
}

export function followGhost() {
  if (!player.run) return;
  ghost.follow(view.settings.ghost, player.run.spec.fields.seed, () => {
    trajectories.fitRange(true);
    for (const panel of livePanels) panel.draw?.();
  });
}
