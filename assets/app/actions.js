// What the buttons and keys do. A button names its action in data-action, and `act` takes it
// through the gate. An action's value is the button's data-value.
import { readControl } from "../controls/inputs.js";
import { all, byId } from "../page/dom.js";
import { plots } from "../page/plots.js";
import { state } from "../page/state.js";
import { view } from "../page/view.js";
import { lesson } from "../panels/lesson.js";
import { trajectories } from "../panels/trajectories.js";
import { firstCrossing, smallestGap } from "../player/focus.js";
import { shortest } from "../player/helpers.js";
import { copyText } from "./clipboard.js";
import { exportRun, pythonProgram, saveResults } from "./downloads.js";
import { check, goTo, setFields } from "./form.js";
import { gate } from "./gate.js";
import { link, queryPair } from "./link.js";
import { player } from "./live-player.js";
import { saveFigure } from "./save-figure.js";
import { saveTrajectories } from "./save-trajectories.js";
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
 * @param {(run: import("../player/run.js").Run) => Promise<Focus | null>} find
 * @param {string} otherwise
 */
async function zoomTo(find, otherwise) {
  const { run } = player;
  /** @type {Focus | null | undefined} */
  let focus;
  await player.jump(async (whole) => {
    focus = await find(whole);
    return focus?.frame ?? Infinity;
  }, otherwise);
  if (focus && run === player.run) trajectories.focusOn(focus);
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
  const { theme, projector, hide, paused, speed } = view.settings;
  const settings = { lesson: name, theme, projector, hide, paused, speed, ...more };
  const given = Object.entries(settings).filter(([, value]) => value);
  goTo(given.map(queryPair).join("&"));
}

/** @typedef {Record<string, (value: never) => unknown>} Actions */

/** @type {Actions} these use the model, so a refused field stops them */
const onTheModel = {
  refine,
  restart: () => player.restart(),
  /** @param {number} frames */
  step: (frames) => player.seek(player.frame + frames),
  /** @param {number} frame */
  seek: (frame) => player.seek(frame),
  toFirstCrossing: () => zoomTo(firstCrossing, "No scheme crossed on this run."),
  toSmallestGap: () => zoomTo(smallestGap, "No step of this run has a gap to show."),
  togglePin: () => link.change({ ghost: view.settings.ghost ? "" : state.spec?.query }),
  tryOrUndo: () => lesson.card && state.spec && goTo(link.changed(state.spec, lesson.toggled)),
  saveFigure,
  download: exportRun,
  /** @param {string} kind */
  downloadBoth: (kind) => exportRun(kind, true),
  downloadMoving: saveTrajectories,

  morePaths() {
    const paths = Number(view.settings.paths) || Number(pollers.study.defaults.paths);
    if (paths) link.change({ paths: String(2 * paths) });
  },

  saveResults,
};

/** @type {Actions} these change the view, or may mend a refused field */
const onThePage = {
  run: () => check(true),
  setFields,
  newSeed: () => setFields({ seed: String(Math.floor(Math.random() * 1e6)) }),
  toggleAxes: () => link.change({ axes: view.settings.axes ? [] : currentAxes() }),
  clearLevels: () => link.change({ levels: "" }),
  leaveFull: () => link.change({ full: "" }),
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
    lesson.dismissed = true;
    if (lesson.card) link.change({ lesson: "", panels: [], axes: [] });
    else link.apply();
  },

  /** @param {string} name */
  resetZoom: (name) => plots.zoomTo(name, {}),
  /** @param {string} name */
  toggleJob: (name) => pollers[name].toggle(),
};

/** @type {Actions} these must start inside the click, and go to the gate themselves */
const inTheClick = {
  chooseFile,
  copyPython: () => copyText(gate(pythonProgram), "The program"),

  copyLink() {
    const options = readControl("share-options").split(",").filter(Boolean);
    copyText(
      gate(() => link.shared(options)),
      "The link",
      () => link.leftOut,
    );
  },

  /** Does what the button said when it was pressed: an edit's new run starts by itself. */
  toggle() {
    const [pauses, run] = [player.playing, player.run];
    gate(() => {
      if (run === player.run) player.toggle();
      else if (pauses) player.pause();
      else if (!player.playing) player.play();
    });
  },
};

/** @type {(name: string, value?: unknown) => void} */
export function act(name, value) {
  const given = /** @type {never} */ (value);
  if (name === "openLesson") closeMenus();
  if (name in inTheClick) inTheClick[name](given);
  else if (name in onThePage) gate(() => onThePage[name](given), { needsModel: false });
  else gate(() => onTheModel[name](given));
}
