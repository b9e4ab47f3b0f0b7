// The current positions as a horizontal histogram, under their limit density.

const HEADROOM = 1.5; // times the curve's height: the bars can vary without changing the scale

/**
 * Each bin's share of all the particles, over its width: the area is 1 if none is outside.
 * @type {(positions: ArrayLike<number>, low: number, high: number, bins: number) => number[]}
 */
export function binned(positions, low, high, bins) {
  const heights = Array(bins).fill(0);
  for (let i = 0; i < positions.length; i++) {
    const share = (positions[i] - low) / (high - low);
    const bin = share === 1 ? bins - 1 : Math.floor(bins * share);
    if (bin >= 0 && bin < bins) heights[bin] += bins / (positions.length * (high - low));
  }
  return heights;
}

/**
 * The part of the axis to cut into bins. A bar that reached past a wall would be too low.
 * @type {(low: number, high: number, walls: number[]) => number[]}
 */
export const betweenWalls = (low, high, [floor = low, ceiling = high]) => [
  Math.max(low, floor),
  Math.min(high, ceiling),
];

/**
 * @param {Pen} ctx
 * @param {Axes} axes
 * @param {{left: number, width: number, colour: string, ink: string}} place
 * @param {ArrayLike<number>} positions
 * @param {Curve | null} curve
 * @param {number[]} walls
 */
export function paintHistogram(ctx, axes, { left, width, colour, ink }, positions, curve, walls) {
  const { top, bottom, y, positionAt, scale } = axes;
  const bins = Math.min(Math.max(Math.round(2 * Math.sqrt(positions.length)), 8), 48);
  const [low, high] = betweenWalls(positionAt(bottom), positionAt(top), walls);
  const heights = low < high ? binned(positions, low, high, bins) : [];
  const values = curve?.values.map((value) => value ?? 0) ?? [];
  const most = Math.max(...heights, HEADROOM * Math.max(0, ...values)) || 1;
  const thickness = (y(low) - y(high)) / bins;
  ctx.save();
  ctx.beginPath();
  ctx.rect(left, top, width, bottom - top);
  ctx.clip();
  Object.assign(ctx, { fillStyle: colour, globalAlpha: 0.55 });
  heights.forEach((height, bin) => {
    ctx.fillRect(left, y(low) - (bin + 1) * thickness, (width * height) / most, thickness - 1);
  });
  if (curve) {
    const spacing = (curve.high - curve.low) / (values.length - 1);
    Object.assign(ctx, { strokeStyle: ink, lineWidth: 1.8 * scale, globalAlpha: 1 });
    ctx.beginPath();
    values.forEach((value, k) => {
      ctx.lineTo(left + (width * value) / most, y(curve.low + k * spacing));
    });
    ctx.stroke();
  }
  ctx.restore();
}
