// The entry point: connects the modules to Dash's callbacks and to the page's events.

import { actions, closeMenus } from "./app/actions.js";
import { dragHandler, formRead, readFormAgain } from "./app/form.js";
import { link } from "./app/link.js";
import { player } from "./app/live-player.js";
import { awaitAnswer } from "./app/retry.js";
import { pollers } from "./app/studies.js";
import { onPaste } from "./app/uploads.js";
import { listenToFamily } from "./controls/family.js";
import { addRange, addSliders } from "./controls/sliders.js";
import { keepRolesFixed } from "./page/accessibility.js";
import { all, byId } from "./page/dom.js";
import { keepFormulasDrawn } from "./page/maths.js";
import { plots } from "./page/plots.js";
import { view } from "./page/view.js";
import { listenForHelpButtons } from "./panels/glossary.js";
import { startHandles } from "./panels/start-handles.js";
import { trajectories } from "./panels/trajectories.js";

/** @param {HTMLElement} button */
function runAction({ dataset: { action = "", value = "null" } }) {
  actions[action](/** @type {never} */ (JSON.parse(value)));
}

/** @param {MouseEvent} event */
function onClick({ target }) {
  if (!(target instanceof Element)) return;
  const button = target.closest("[data-action]");
  if (target.isConnected) closeMenus(target.closest(".menu"));
  if (button instanceof HTMLElement) runAction(button);
}

/** @param {KeyboardEvent} event */
function onKeyDown(event) {
  const { key, target } = event;
  if (key === "Escape") return all(".menu[open]").length ? closeMenus() : link.change({ full: "" });
  if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
  const name = { " ": "Space", ArrowRight: "→", ArrowLeft: "←" }[key] ?? key.toUpperCase();
  // A control keeps the keys that it uses itself.
  const typing = "input[type=text], textarea, select, .dash-dropdown, .dash-dropdown-content";
  const own = {
    Space: "button, summary, [type=checkbox]",
    "→": "input, .scroll",
    "←": "input, .scroll",
  }[name];
  if (target.closest(typing) || (own && target.closest(own))) return;
  const button = all("[data-key]").find(({ dataset }) => dataset.key === name);
  if (!button) return;
  event.preventDefault();
  runAction(button);
}

function start() {
  plots.start();
  keepRolesFixed();
  keepFormulasDrawn();
  listenForHelpButtons();
  addSliders(dragHandler);
  startHandles.listen(dragHandler);
  listenToFamily();
  const scrub = addRange(byId("scrubber"), "Time", 1);
  scrub.id = "scrub";
  scrub.oninput = () => player.seek(scrub.valueAsNumber);
  document.addEventListener("click", onClick);
  document.addEventListener("keydown", onKeyDown);
  document.addEventListener("paste", onPaste);
  addEventListener("popstate", () => link.open());
  matchMedia("(prefers-color-scheme: dark)").onchange = () => link.apply();
  link.open();
}

/** @type {Record<string, (...values: never[]) => unknown>} by their names in `to_script` */
const callbacks = {
  start,
  opened: (opened) => opened && link.opened(opened),
  viewChanged(...values) {
    const hadForces = view.shows("forces");
    link.controlsChanged(values);
    if (hadForces || !view.shows("forces") || link.opening) return;
    // Forces come with the frames. An empty drag fetches those again, and keeps the current time.
    dragHandler.move({});
    dragHandler.release();
  },
  // The last value but one is the opened link: until then the server does not read the form.
  formChanged: (...values) => values.at(-2) && awaitAnswer(readFormAgain),
  formRead: (answer) => answer && formRead(answer),
  overlaid: (overlays) => overlays && trajectories.setOverlays(overlays),
  jobAnswered: (/** @type {Answer} */ answer) => answer && pollers[answer.job].answered(answer),
};

// Each runs in a timer, so that it can set props and Dash does not wait for it.
/** @type {typeof callbacks} */
const deferred = {};
for (const [name, callback] of Object.entries(callbacks)) {
  deferred[name] = (...values) => void setTimeout(callback, 0, ...values);
}
window.dash_clientside = { ...window.dash_clientside, ncps: deferred };
