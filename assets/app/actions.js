// What the buttons and keys do. A button names its action in data-action.
import { setFields } from "../controls/fields.js";
import { all, byId, toast } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { view } from "../page/view.js";
import { lesson } from "../panels/lesson.js";
import { trajectories } from "../panels/trajectories.js";
import { firstCrossing, smallestGap } from "../player/focus.js";
import { shortest } from "../player/helpers.js";
import { exportAnimation, exportRun, saveCsv } from "./downloads.js";
import { runAgain } from "./form.js";
import { link, queryPair } from "./link.js";
import { player } from "./live-player.js";
import { saveFigure } from "./save-figure.js";
import { pollers } from "./studies.js";
import { chooseFile } from "./uploads.js";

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

/**
 * @param {(run: import("../player/run.js").Run) => Focus | null} find
 * @param {string} otherwise
 */
async function zoomTo(find, otherwise) {
  const { run } = player;
  await player.jump((whole) => find(whole)?.frame ?? Infinity, otherwise);
  const focus = run && run === player.run && find(run);
  if (focus) trajectories.focusOn(focus);
}

/** The ends of the position's axis and of the gap's, as they now stand. */
function currentAxes() {
  const [position = trajectories.range ?? [], gap = []] = ["trajectories", "min-gap"].map(
    (name) => /** @type {PlotElement} */ (byId(`${name}-plot`)).layout?.yaxis.range,
  );
  return [
    ...position.map((/** @type {number} */ x) => shortest(x, (position[1] - position[0]) / 500)),
    ...gap.map((/** @type {number} */ power) => shortest(10 ** power, 10 ** power / 100)),
  ];
}

/** @type {(name: string, more?: Settings) => void} */
function openLesson(name, more = {}) {
  const { theme, projector, hide } = view.settings;
  const settings = { lesson: name, theme, projector, hide, ...more };
  const given = Object.entries(settings).filter(([, value]) => value);
  link.go(given.map(queryPair).join("&"));
  closeMenus();
}

/** @type {Record<string, (value: never) => unknown>} the value is the button's data-value */
export const actions = {
  run: runAgain,
  setFields,
  refine,
  newSeed: () => setFields({ seed: String(Math.floor(Math.random() * 1e6)) }),
  toggle: () => player.toggle(),
  restart: () => player.restart(),
  /** @param {number} frames */
  step: (frames) => player.seek(player.frame + frames),
  toFirstCrossing: () => zoomTo(firstCrossing, "No scheme crossed on this run."),
  toSmallestGap: () => zoomTo(smallestGap, "No step of this run has a gap to show."),
  togglePin: () => link.change({ ghost: view.settings.ghost ? "" : player.run?.spec.query }),
  toggleAxes: () => link.change({ axes: view.settings.axes ? [] : currentAxes() }),
  /** @param {string} name */
  toggleFull: (name) => link.change({ full: view.settings.full === name ? "" : name }),

  /** @param {string} name */
  togglePanel(name) {
    const others = view.panels.filter((panel) => panel !== name);
    const panels = view.panels.includes(name) ? others : [...others, name];
    const hide = view.settings.hide?.filter((part) => part !== name);
    if (panels.length) link.change({ panels, hide });
  },

  toggleAllControls() {
    byId("all-controls").ariaPressed = String(byId("page").classList.toggle("all-controls"));
  },

  /** @param {string} name */
  showTab: (name) => link.change({ view: name === "live" ? "" : name, full: "" }),
  toggleTheme: () => link.change({ theme: view.dark ? "light" : "dark" }),
  toggleProjector: () => link.change({ projector: !view.settings.projector }),
  showShortcuts: () => byId("keys-menu").toggleAttribute("open"),

  toggleControls() {
    const { hide = [] } = view.settings;
    const others = hide.filter((part) => part !== "controls");
    link.change({ hide: others.length < hide.length ? others : [...hide, "controls"] });
  },

  openLesson,
  tryOrUndo: () => lesson.card && link.goWith(lesson.toggled),
  dismissWelcome: () => lesson.dismissWelcome(),

  /** @param {"back" | "next"} way */
  stepLesson(way) {
    const name = lesson.card?.[way];
    if (name) openLesson(name);
  },

  resetLesson() {
    const { lesson: name = "", title, question } = view.settings;
    openLesson(name, { title, question });
  },

  /** The model stays, and the panels and the axes are free again. */
  closeLesson() {
    setFields({ title: "", question: "" });
    if (lesson.card) link.change({ lesson: "", panels: [], axes: [] });
  },

  saveFigure,
  copyLink: () => link.copy(),
  copyPython: () => exportRun("python"),
  download: exportRun,
  /** @param {string} kind */
  downloadBoth: (kind) => exportRun(kind, true),
  downloadMoving: exportAnimation,
  chooseFile,
  /** @param {string} name */
  resetZoom: (name) => plots.zoomTo(name, {}),
  /** @param {string} name */
  toggleJob: (name) => pollers[name].toggle(),
  morePaths() {
    const { paths } = pollers.study.defaults;
    if (paths) setFields({ paths: String(2 * Number(paths)) });
  },
  /** @param {string} name */
  saveResults(name) {
    const { stale, csv, declared } = pollers[name];
    if (csv && !stale) saveCsv(csv, declared.csvName);
    else toast("There are no results to save yet.");
  },
};
