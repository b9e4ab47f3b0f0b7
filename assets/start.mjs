// The entry point: connects the modules to the page's events.

import { act, closeMenus } from "./app/actions.js";
import { dragHandler, listenToControls } from "./app/editing.js";
import { answered } from "./app/form.js";
import { openAddress } from "./app/gate.js";
import { link } from "./app/link.js";
import { player } from "./app/live-player.js";
import { onPaste } from "./app/uploads.js";
import { addInputs } from "./controls/inputs.js";
import { addRange, addSliders } from "./controls/sliders.js";
import { all, byId } from "./page/dom.js";
import { keepFocusAfter } from "./page/focus.js";
import { keepFormulasDrawn } from "./page/maths.js";
import { plots } from "./page/plots.js";
import { listenForHelpButtons } from "./panels/glossary.js";
import { startHandles } from "./panels/start-handles.js";

/** @param {HTMLElement} button */
function runAction({ dataset: { action = "", value = "null" } }) {
  act(action, JSON.parse(value));
}

/** @param {MouseEvent} event */
function onClick({ target }) {
  if (!(target instanceof Element)) return;
  const button = target.closest("[data-action]");
  if (target.isConnected) closeMenus(target.closest(".menu"));
  if (!(button instanceof HTMLElement)) return;
  keepFocusAfter(button);
  runAction(button);
}

/** @param {KeyboardEvent} event */
function onKeyDown(event) {
  const { key, target } = event;
  if (key === "Escape") return all(".menu[open]").length ? closeMenus() : act("leaveFull");
  // Many keyboards type [ and ] with Option, or with AltGr, which Windows may report as Ctrl+Alt.
  const isBracket =
    ["[", "]"].includes(key) && (event.altKey || event.getModifierState("AltGraph"));
  const isModified = event.metaKey || ((event.ctrlKey || event.altKey) && !isBracket);
  if (isModified || !(target instanceof Element)) return;
  const name = { " ": "Space", ArrowRight: "→", ArrowLeft: "←" }[key] ?? key.toUpperCase();
  // A control keeps the keys that it uses itself.
  const typing = "input[type=text], textarea, select";
  const own = {
    Space: "button, summary, [type=checkbox]",
    "→": "input, .scroll",
    "←": "input, .scroll",
  }[name];
  if (target.closest(typing) || (own && target.closest(own))) return;
  const button = all("[data-key]").find(({ dataset }) => dataset.key === name);
  if (!button) return;
  event.preventDefault();
  // Only steps repeat. Any other held key would queue redraws faster than a slow machine does them.
  if (!event.repeat || button.dataset.action === "step") runAction(button);
}

/** Paths that are about to move have the line to themselves: app/live-player.js loads it then. */
function loadPlotsUnlessPlaying() {
  if (!player.playing || !byId("trajectories").clientWidth) plots.load();
}

function start() {
  addInputs();
  keepFormulasDrawn();
  listenForHelpButtons();
  addSliders(dragHandler);
  startHandles.listen(dragHandler);
  listenToControls();
  const scrub = addRange(byId("scrubber"), "Time", 1);
  scrub.id = "scrub";
  scrub.oninput = () => act("seek", scrub.valueAsNumber);
  document.addEventListener("click", onClick);
  document.addEventListener("keydown", onKeyDown);
  document.addEventListener("paste", onPaste);
  addEventListener("popstate", openAddress);
  matchMedia("(prefers-color-scheme: dark)").onchange = () => link.apply();
  openAddress();
  answered().then(loadPlotsUnlessPlaying);
}

// Dash calls this once it has drawn the layout. In a timer, so that it can set props.
const ncps = { start: () => void setTimeout(start) };
window.dash_clientside = { ...window.dash_clientside, ncps };
