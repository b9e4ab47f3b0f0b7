// The legend of a saved picture.

import { setLine } from "./axes.js";
import { paintMarks } from "./painter.js";

export const SAMPLE = { width: 28, height: 16 }; // pixels

/**
 * Each entry paints its sample from the pen's origin.
 * @type {(scene: Scene) => {name: string, paint: (ctx: Pen) => void}[]}
 */
export function legendOf({ strokes, overlays, walls, marks }) {
  const middle = SAMPLE.height / 2;
  /** @type {(name: string, line: Line, opacity?: number) => ReturnType<typeof legendOf>[0]} */
  const ofLine = (name, line, opacity = 1) => ({
    name,
    paint(ctx) {
      setLine(ctx, line, 1);
      ctx.globalAlpha = opacity;
      ctx.beginPath();
      ctx.moveTo(0, middle);
      ctx.lineTo(SAMPLE.width, middle);
      ctx.stroke();
    },
  });
  const named = marks.filter(
    ({ name }, n) => name && marks.findIndex((other) => other.name === name) === n,
  );
  return [
    ...strokes
      .filter(({ inLegend }) => inLegend)
      .map(({ name, colour, width, opacity }) => ofLine(name, { color: colour, width }, opacity)),
    ...named.map((each) => ({
      name: each.name,
      paint: (/** @type {Pen} */ ctx) => paintMarks(ctx, each, [[SAMPLE.width / 2, middle]], 1),
    })),
    ...overlays.map(({ name, line }) => ofLine(name, line)),
    ...(walls.length ? [ofLine("wall", { color: "var(--faint)", width: 3 })] : []),
  ];
}
