// The notice that is shown while any request waits for the server to compile.
import { byId } from "./dom.js";

/** @type {Map<object, number>} the share done, by request */
const waiting = new Map();

/**
 * @param {object} request
 * @param {number | null} share null once it waits no longer
 */
export function showCompiling(request, share) {
  if (share !== null) waiting.set(request, share);
  else if (!waiting.delete(request)) return;
  byId("compiling").hidden = !waiting.size;
  const [bar, least] = [byId("compiling-progress"), Math.min(1, ...waiting.values())];
  // Until a first kernel is done, a bar with no value moves, where an empty one would look stuck.
  if (least) bar.setAttribute("value", String(least));
  else bar.removeAttribute("value");
}
