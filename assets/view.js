// The settings of the view: all that a link holds beside the scenario. link.js changes them.

export const view = {
  /** @type {Settings} */
  settings: {},

  get dark() {
    const { theme } = this.settings;
    return theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  },
};
