// Fetches Plotly. It is three quarters of the page's bytes, so the paths start without it.
import { sleep } from "../player/helpers.js";
import { make, toast } from "./dom.js";

export const LOADING = "The plots, hover and zoom are still loading.";
const FAILED = "The plots, hover and zoom could not be loaded. Trying again.";
const LONGEST_PAUSE_MILLISECONDS = 8000;

/** Settles when the script has run, or has failed. */
function fetchScript() {
  const script = make("script");
  return new Promise((done) => {
    const src = document.body.dataset.plotly;
    document.head.append(Object.assign(script, { src, onload: done, onerror: done }));
  }).then(() => script.remove());
}

/** @param {(words: string) => void} onFailure called once, though it tries until it succeeds */
export async function loadPlotly(onFailure) {
  for (let attempt = 0; ; attempt++) {
    await fetchScript();
    if (window.Plotly) return;
    if (attempt === 0) {
      toast(FAILED);
      onFailure(FAILED);
    }
    await sleep(Math.min(1000 * 2 ** attempt, LONGEST_PAUSE_MILLISECONDS));
  }
}
