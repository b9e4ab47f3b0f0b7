// Dash does not retry a callback, so we ask again until the server has read the link or the form.
import { player } from "./live-player.js";

const LOST_MILLISECONDS = 4000;
let timer = 0;
let misses = 0;

/** @param {() => void} askAgain */
export function awaitAnswer(askAgain) {
  const lost = () => {
    misses++;
    player.trouble(true);
    askAgain();
  };
  clearTimeout(timer);
  timer = setTimeout(lost, LOST_MILLISECONDS * (1 + Math.min(misses, 3)));
}

export function gotAnswer() {
  clearTimeout(timer);
  misses = 0;
}
