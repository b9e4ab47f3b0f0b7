// The settings of the view: all that a link holds beside the scenario. link.js changes them.

export const view = {
  /** @type {Settings} */
  settings: {},

  /** All that the server is to lay over the paths. */
  get overlays() {
    return [...(this.settings.overlays ?? []), ...(this.settings.show ?? [])];
  },

  get dark() {
    const { theme } = this.settings;
    return theme ? theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  },
};
