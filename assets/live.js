// The page's player, and the panels that it plays on.
import { showChecks, showNotices } from "./checks.js";
import { rounded } from "./helpers.js";
import { minGap } from "./min-gap.js";
import { byId, setText, toast } from "./page.js";
import { Player } from "./player.js";
import { post } from "./server.js";
import { trajectories } from "./trajectories.js";
import { view } from "./view.js";

let frameRequest = 0;

/** @type {import("./run.js").FetchChunk} */
export const fetchChunk = async (request, options) =>
  (await post("chunk", request, options)).json();

/** @type {Player} */
export const player = new Player({
  fetchChunk,
  speed: () => Number(view.settings.speed ?? 1),
  canDraw: () => Boolean(window.Plotly),
  prefersStill: () => matchMedia("(prefers-reduced-motion: reduce)").matches,
  tell: toast,

  nextFrame(tick) {
    cancelAnimationFrame(frameRequest);
    frameRequest = requestAnimationFrame(tick);
  },

  begin(run, sameMoment) {
    trajectories.begin(run, sameMoment ? player.frame : null);
    minGap.begin();
    showNotices(run);
    byId("scrub", HTMLInputElement).max = String(player.lastFrame);
  },

  arrived(run) {
    trajectories.fitRange();
    showNotices(run);
  },

  showFrame(run) {
    trajectories.show(player.frame, player.playing);
    const time = `t = ${rounded(run.time(player.frame), 4)}`;
    setText("clock", time);
    const scrub = byId("scrub");
    // Unless it is held, the slider shows what is drawn, and not what is still being computed.
    const value = scrub.matches(":active") ? player.position : player.frame;
    Object.assign(scrub, { value, ariaValueText: time });
  },

  showPanels(run) {
    minGap.show(run, player.frame);
    showChecks(run, player.frame);
  },

  showState() {
    const { state, waiting, problem, playing } = player;
    const usual = state[0].toUpperCase() + state.slice(1);
    byId("run-status").dataset.state = state;
    setText("run-status", waiting ? "Waiting for the server" : (problem ?? usual));
    setText("play", playing ? "Pause" : "Play");
  },
});
