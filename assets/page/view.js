// The settings of the view: all that a link holds beside the scenario. app/link.js changes them.
import { state } from "./state.js";
import { table } from "./table.js";

export const view = {
  get settings() {
    return state.settings;
  },

  /** @param {string} name */
  shows(name) {
    return Boolean(this.settings.show?.includes(name));
  },

  get tab() {
    return this.settings.view ?? "live";
  },

  /**
   * The panels that a tab shows: those that the link chooses, if it names any of them.
   * @param {string} tab
   */
  panelsOf(tab) {
    const { projector, full, panels = [], hide = [] } = this.settings;
    const own = table.panels.filter((panel) => panel.tab === tab);
    const chosen = own.filter(({ name }) => panels.includes(name));
    const wanted = chosen.length ? chosen : own.filter((panel) => panel.onProjector || !projector);
    return own
      .filter(
        (panel) => panel.name === full || (wanted.includes(panel) && !hide.includes(panel.name)),
      )
      .map(({ name }) => name);
  },

  /** The live tab's visible panels. */
  get panels() {
    return this.panelsOf("live");
  },

  /** @returns {{position?: number[], gap?: number[]}} */
  get heldAxes() {
    const { axes = [] } = this.settings;
    const position = axes.length > 0 ? axes.slice(0, 2) : undefined;
    const gap = axes.length > 2 ? axes.slice(2, 4) : undefined;
    return { position, gap };
  },

  get dark() {
    const { theme } = this.settings;
    return theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  },
};
