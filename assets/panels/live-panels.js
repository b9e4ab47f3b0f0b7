// The panels that follow the live run, beside the trajectories.
import { collisions } from "./collisions.js";
import { minGap } from "./min-gap.js";

/**
 * @typedef {object} LivePanel
 * @property {(run: import("../player/run.js").Run, frame: number, isDragging: boolean) => void} show
 * @property {() => void} [begin] another run takes over
 * @property {() => void} [draw] the theme, the held axes or the ghost has changed
 * @property {(paths: TimeAxis) => void} [alignWith] the trajectories' time axis has changed
 */

/** @type {LivePanel[]} */
export const livePanels = [minGap, collisions];
