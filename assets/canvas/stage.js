// A saved picture without its words: the axes, the paths, the beads and the matrix.

import { rounded } from "../player/helpers.js";
import { paintAxes } from "./axes.js";
import { Beads, beadsLeft } from "./beads.js";
import { paintMatrix } from "./heat-map.js";
import { Painter } from "./painter.js";

/**
 * What stands still, what grows, and what shows one time only. A still has one pen for all three.
 * @typedef {{back: Pen, paths: Pen, front: Pen}} Layers
 */

/** @type {(picture: Picture, time: number) => string} with the digits that tell frames apart */
export function clockText({ times: [from, to] }, time) {
  const digits = 4 + Math.floor(Math.log10(Math.max(1, to / (to - from))));
  return `t = ${rounded(time, Math.min(digits, 17))}`;
}

/**
 * Paints the back layer, and returns what paints a time on the others. Erase the front first.
 * @type {(layers: Layers, picture: Picture, size: Size) => (time: number) => void}
 */
export function stage({ back, paths, front }, picture, size) {
  const { matrix, moment, clock, times } = picture;
  const column = matrix ? Math.round(Math.min(0.24 * size.width, 0.75 * size.height)) : 0;
  const axes = paintAxes(back, picture, { ...size, width: size.width - column });
  const [painter, beads] = [new Painter(paths, axes, picture), new Beads(front, axes, picture)];
  // At rest, an event is shown with what follows it.
  const until = moment !== null && clock.length === 1 ? times[1] : null;
  return (time) => {
    painter.paintTo(until ?? time);
    front.save();
    front.translate(beadsLeft(axes), 0);
    beads.paint(time);
    front.translate(Math.round(axes.width + 8 * size.scale) - beadsLeft(axes), 0);
    if (matrix) paintMatrix(front, matrix, time, { ...size, width: column - 8 * size.scale });
    front.restore();
  };
}
