// The settings of the view: all that a link holds beside the scenario. app/link.js changes them.
import { keys } from "./field-keys.js";

const ON_A_PROJECTOR = ["trajectories", "min-gap"];

export const view = {
  /** @type {Settings} */
  settings: {},

  /** @param {string} name */
  shows(name) {
    return Boolean(this.settings.show?.includes(name));
  },

  /**
   * The panels of one tab that the link chooses, or null if it names none of them.
   * @param {string[]} names
   */
  chosenOf(names) {
    const chosen = names.filter((name) => this.settings.panels?.includes(name));
    return chosen.length ? chosen : null;
  },

  /** The live tab's visible panels. */
  get panels() {
    const { projector, full, hide = [] } = this.settings;
    const chosen = this.chosenOf(keys.panels) ?? (projector ? ON_A_PROJECTOR : keys.panels);
    return keys.panels.filter(
      (name) => name === full || (chosen.includes(name) && !hide.includes(name)),
    );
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
