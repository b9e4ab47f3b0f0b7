// The particles of one moment as a histogram that lies on its side, under their limit density.

const TALLEST = 1.5; // times the curve's height: room for the bars to tremble in, at one scale

/**
 * Each bin's share of all the particles, over its width: the area is 1 if none is outside.
 * @type {(positions: ArrayLike<number>, low: number, high: number, bins: number) => number[]}
 */
export function binned(positions, low, high, bins) {
  const heights = Array(bins).fill(0);
  for (let i = 0; i < positions.length; i++) {
    const bin = Math.floor((bins * (positions[i] - low)) / (high - low));
    if (bin >= 0 && bin < bins) heights[bin] += bins / (positions.length * (high - low));
  }
  return heights;
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Axes} axes
 * @param {{left: number, width: number, colour: string, ink: string}} place
 * @param {ArrayLike<number>} positions
 * @param {Curve | null} curve
 */
export function paintHistogram(pen, axes, { left, width, colour, ink }, positions, curve) {
  const { top, bottom, y, positionAt, scale } = axes;
  const bins = Math.min(Math.max(Math.round(2 * Math.sqrt(positions.length)), 8), 48);
  const heights = binned(positions, positionAt(bottom), positionAt(top), bins);
  const values = curve?.values.map((value) => value ?? 0) ?? [];
  const most = Math.max(...heights, TALLEST * Math.max(0, ...values)) || 1;
  const thickness = (bottom - top) / bins;
  pen.save();
  pen.beginPath();
  pen.rect(left, top, width, bottom - top);
  pen.clip();
  Object.assign(pen, { fillStyle: colour, globalAlpha: 0.55 });
  heights.forEach((height, bin) => {
    pen.fillRect(left, bottom - (bin + 1) * thickness, (width * height) / most, thickness - 1);
  });
  if (curve) {
    const spacing = (curve.high - curve.low) / (values.length - 1);
    Object.assign(pen, { strokeStyle: ink, lineWidth: 1.8 * scale, globalAlpha: 1 });
    pen.beginPath();
    values.forEach((value, k) => {
      pen.lineTo(left + (width * value) / most, y(curve.low + k * spacing));
    });
    pen.stroke();
  }
  pen.restore();
}
