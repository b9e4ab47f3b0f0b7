// Dash does not retry a callback, so we ask again until the server has read the link or the form.
import { player } from "./live-player.js";

const TIMEOUT_MILLISECONDS = 4000;
let timer = 0;
let timeouts = 0;

/** @param {() => void} askAgain */
export function awaitAnswer(askAgain) {
  const timedOut = () => {
    timeouts++;
    player.setWaiting(true);
    askAgain();
  };
  clearTimeout(timer);
  timer = setTimeout(timedOut, TIMEOUT_MILLISECONDS * (1 + Math.min(timeouts, 3)));
}

export function gotAnswer() {
  clearTimeout(timer);
  timeouts = 0;
}
