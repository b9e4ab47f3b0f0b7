// Fetches the chosen overlays of the accepted model, and the labels that say what it lacks.
import { showOptions } from "../controls/inputs.js";
import { toast } from "../page/dom.js";
import { post } from "../page/server.js";
import { state } from "../page/state.js";
import { trajectories } from "../panels/trajectories.js";
import { messageOf, same } from "../player/helpers.js";
import { LatestOnly } from "../player/latest-only.js";

/** @type {{spec: Spec, chosen: string[]} | null} */
let asked = null;
let abort = new AbortController();

/** @type {LatestOnly<object>} */
const requests = new LatestOnly(async (request) => {
  abort = new AbortController();
  const { signal } = abort;
  try {
    /** @type {{overlays: Overlays, options: Option[]}} */
    const { overlays, options } = await (await post("overlays", request, { signal })).json();
    if (requests.waiting) return;
    trajectories.setOverlays(overlays);
    showOptions("overlays", options);
  } catch (error) {
    if (!signal.aborted) toast(`The overlays are missing: ${messageOf(error)}`);
  }
});

export const awaitsOverlays = () => requests.busy;

export function followOverlays() {
  const { spec } = state;
  const chosen = state.settings.overlays ?? [];
  if (!spec || (spec === asked?.spec && same(chosen, asked.chosen))) return;
  asked = { spec, chosen };
  abort.abort();
  requests.submit({ fields: spec.fields, overlays: chosen });
}
