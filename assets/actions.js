// What the buttons and keys do. A button names its action in data-action.
import { setFields } from "./fields.js";
import { chooseFile, exportRun, save } from "./files.js";
import { readFormAgain } from "./form.js";
import { link } from "./link.js";
import { player } from "./live.js";
import { all, byId } from "./page.js";
import { plots } from "./plots.js";
import { pollers, studies } from "./studies.js";
import { trajectories } from "./trajectories.js";
import { view } from "./view.js";

/** @param {Element | null} except */
export function closeMenus(except = null) {
  for (const menu of all(".menu[open]")) {
    if (menu === except) continue;
    if (menu.contains(document.activeElement)) menu.querySelector("summary")?.focus();
    menu.removeAttribute("open");
    byId("share-result").replaceChildren();
  }
}

/**
 * Multiplies the number of steps, so that the Brownian path stays the same.
 * @param {number} factor
 */
function refine(factor) {
  if (!player.run) return;
  const { T, steps } = player.run.spec;
  const decimal = String(T / (steps * factor));
  setFields({ dt: decimal.length <= 9 ? decimal : `${T}/${steps * factor}` });
}

/** @type {Record<string, (value: never) => unknown>} the value is the button's data-value */
export const actions = {
  run() {
    player.swapped = false;
    readFormAgain();
  },

  setFields,
  refine,
  newSeed: () => setFields({ seed: String(Math.floor(Math.random() * 1e6)) }),
  toggle: () => (player.playing ? player.pause() : player.play()),
  /** @param {number} frames */
  step: (frames) => player.seek(player.frame + frames),

  restart() {
    player.seek(0);
    player.play();
  },

  toFirstCrossing: () =>
    player.jump(
      (run) => Math.min(...run.tracks.map((track) => track.marks[0]?.frame ?? Infinity)),
      "No scheme crossed on this run.",
    ),

  toSmallestGap: () =>
    player.jump(({ tracks: [{ minGap }] }) => minGap.indexOf(Math.min(...minGap)), ""),

  /** @param {string} name */
  showTab: (name) => link.change({ view: name === "live" ? "" : name }),
  toggleTheme: () => link.change({ theme: view.dark ? "light" : "dark" }),
  toggleProjector: () => link.change({ projector: !view.settings.projector }),
  closeLesson: () => link.change({ lesson: "" }),
  showShortcuts: () => byId("keys-menu").toggleAttribute("open"),

  toggleControls() {
    const { hide = [] } = view.settings;
    const others = hide.filter((part) => part !== "controls");
    link.change({ hide: others.length < hide.length ? others : [...hide, "controls"] });
  },

  /** @param {string} name */
  openLesson(name) {
    const { theme, projector, hide } = view.settings;
    const kept = Object.entries({ theme, projector, hide }).filter(([, value]) => value);
    link.go([`lesson=${name}`, ...kept.map((pair) => pair.join("="))].join("&"));
    closeMenus();
  },

  /** @param {[name: string, format: string]} figure */
  async saveFigure([name, format]) {
    if (name === "trajectories") {
      player.pause();
      await trajectories.handOver();
    }
    await plots.save(name, format);
  },

  copyLink: () => link.copy(),
  copyPython: () => exportRun("python"),
  download: exportRun,
  chooseFile,
  /** @param {string} name */
  resetZoom: (name) => plots.resetZoom(name),
  /** @param {keyof typeof pollers} name */
  toggleJob: (name) => pollers[name].toggle(),
  morePaths: () => studies.paths && setFields({ paths: String(2 * studies.paths) }),
  saveStudy: () =>
    studies.csv && save(new Blob([studies.csv], { type: "text/csv" }), "convergence.csv"),
};
