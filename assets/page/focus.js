// A button may remove itself, as a warning's way out does. The focus would then fall to the top of
// the page, so it goes to the status line, which says what came of the press.
import { byId } from "./dom.js";

// An element that is hidden or removed shrinks to nothing.
const observer = new ResizeObserver(([{ target }]) => {
  const isLost = [target, document.body].some((each) => each === document.activeElement);
  if (isLost && !target.getClientRects().length) byId("run-status").focus({ preventScroll: true });
});

/** @param {HTMLElement} button */
export function keepFocusAfter(button) {
  observer.disconnect();
  observer.observe(button);
}
