// Small functions on numbers, text and time.

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/** @param {number} value */
export const rounded = (value, digits = 3) =>
  String(Number(value.toPrecision(digits))).replace("-", "−");

/**
 * The number with the fewest digits that is this close to the value.
 * @type {(value: number, tolerance: number) => number}
 */
export function shortest(value, tolerance) {
  const roundings = Array.from({ length: 17 }, (_, k) => Number(value.toPrecision(k + 1)));
  return [0, ...roundings].find((near) => Math.abs(near - value) <= tolerance) ?? value;
}

/**
 * The last frame that is not later than this time. Frames that have not come yet have NaN.
 * @type {(times: ArrayLike<number>, time: number) => number}
 */
export function frameAt(times, time) {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (times[middle] <= time + 1e-12 * Math.abs(time)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** @type {(one: unknown, other: unknown) => boolean} */
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @type {(text: string, length: number) => string} */
export const truncated = (text, length) =>
  text.length > length ? `${text.slice(0, length)}…` : text;

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
