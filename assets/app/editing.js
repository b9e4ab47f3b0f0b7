// From the controls to the state. Typing only notes an edit; Enter, leaving the field, or any
// action commits it.
import { defaultsOf } from "../controls/family.js";
import { showControls } from "../controls/fields.js";
import { readControl } from "../controls/inputs.js";
import { byId } from "../page/dom.js";
import { keys } from "../page/field-keys.js";
import { state } from "../page/state.js";
import { lesson } from "../panels/lesson.js";
import { drag } from "./drag.js";
import { commitEdits, gate } from "./gate.js";
import { showStatus } from "./status.js";

/** @type {import("../controls/sliders.js").DragHandler} what sliders and start handles call */
export const dragHandler = {
  move: (changes) => drag.move(changes),
  release: () => drag.isActive && gate(() => {}),
};

/** @param {EventTarget | null} target */
function keyOf(target) {
  if (!(target instanceof Element)) return undefined;
  const { id } = target.closest(".checklist") ?? target;
  return keys.fields.includes(id) || keys.controls.includes(id) ? id : undefined;
}

/** @type {(target: EventTarget | null) => boolean} */
const isText = (target) => target instanceof HTMLInputElement && target.type === "text";

export function listenToControls() {
  let isPressed = false;
  let leftAField = false;
  document.addEventListener("input", ({ target }) => {
    const key = keyOf(target);
    if (!key || !isText(target)) return;
    state.edits[key] = readControl(key);
    if (key === "title" || key === "question") lesson.dismissed = false;
    showStatus();
  });
  document.addEventListener("change", ({ target }) => {
    const key = keyOf(target);
    if (target instanceof HTMLSelectElement && target.id === "families") {
      Object.assign(state.edits, defaultsOf(target.value));
      showControls();
    } else if (target instanceof HTMLSelectElement && target.dataset.fills) {
      if (!target.value) return byId(target.dataset.fills, HTMLInputElement).select();
      state.edits[target.dataset.fills] = target.value;
      showControls();
    } else if (key && !isText(target)) {
      state.edits[key] = readControl(key);
      const { clears } = byId(key).dataset;
      if (clears) state.edits[clears] = "";
    } else return;
    commitEdits();
  });
  document.addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key === "Enter" && !isComposing && isText(target) && keyOf(target)) commitEdits();
  });
  // The answer may move the button that is being pressed, so a press is let finish first.
  document.addEventListener("focusout", ({ target }) => {
    if (!((keyOf(target) ?? "") in state.edits)) return;
    if (isPressed) leftAField = true;
    else commitEdits();
  });
  addEventListener("pointerdown", () => {
    isPressed = true;
  });
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => {
      if (leftAField) commitEdits();
      isPressed = leftAField = false;
    });
  }
}
