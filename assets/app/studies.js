// Runs each background job of the table while one of its panels is shown.

import { state } from "../page/state.js";
import { table } from "../page/table.js";
import { view } from "../page/view.js";
import { Poller } from "./poller.js";

export const pollers = Object.fromEntries(table.jobs.map((job) => [job.name, new Poller(job)]));

/** @param {string[]} keys */
const settingsOf = (keys) => Object.fromEntries(keys.map((key) => [key, view.settings[key]]));

/**
 * The live tab's jobs go on behind another tab, so that they are ready on the way back. Not so if a
 * link or a lesson has chosen its panels, and these are not among them.
 * @param {string} job
 */
function isWanted(job) {
  const behind = view.panels.filter((name) => view.settings.panels?.includes(name) ?? true);
  const shown = [...behind, ...view.panelsOf(view.tab)];
  return table.panels.some((panel) => panel.job === job && shown.includes(panel.name));
}

export const studies = {
  update() {
    const fields = state.spec?.fields;
    if (!fields) return;
    for (const { name, settings, displaySettings, viewKeys, ignoredFields } of table.jobs) {
      const model = Object.entries(fields).filter(([key]) => !ignoredFields.includes(key));
      const display = { fields, tab: view.tab, ...settingsOf([...displaySettings, ...viewKeys]) };
      pollers[name].want(isWanted(name) ? { model, ...settingsOf(settings) } : null, display);
    }
  },
};
