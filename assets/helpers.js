// Small functions that need no page.

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

/** @param {number} value */
export const rounded = (value, digits = 3) =>
  String(Number(value.toPrecision(digits))).replace("-", "−");

/** @type {(one: unknown, other: unknown) => boolean} */
export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @param {unknown} error */
export const wordsOf = (error) => (error instanceof Error ? error.message : String(error));
