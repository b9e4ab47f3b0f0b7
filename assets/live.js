// The page's player, and the panels that it plays on.
import { showChecks, showNotices } from "./checks.js";
import { ghost } from "./ghost.js";
import { rounded } from "./helpers.js";
import { minGap } from "./min-gap.js";
import { byId, setText, toast } from "./page.js";
import { Player } from "./player.js";
import { fetchChunk } from "./server.js";
import { trajectories } from "./trajectories.js";
import { view } from "./view.js";

let frameRequest = 0;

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
    minGap.begin();
    trajectories.begin(run, sameMoment ? player.frame : null);
    followGhost();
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
    minGap.show(run, run.time(player.frame));
    showChecks(run, player.frame);
  },

  showState() {
    const { state, waiting, problem, playing } = player;
    const usual = state[0].toUpperCase() + state.slice(1);
    byId("run-status").dataset.state = state;
    byId("run-status").classList.toggle("waiting", waiting);
    setText("run-status", waiting ? "Waiting for the server" : (problem ?? usual));
    setText("play", playing ? "Pause" : "Play");
  },
});

export function followGhost() {
  if (!player.run) return;
  ghost.follow(view.settings.ghost, player.run.spec.fields.seed, () => {
    trajectories.fitRange(true);
    minGap.draw();
  });
}
