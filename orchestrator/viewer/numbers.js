// Numbers for people to read.

/**
 * The least of 1, 2, 5, 10 and so on that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((step) => step * power >= least) || 10);
}

/**
 * A figure to three significant digits, or a whole number.
 * @param {number} value
 */
export const brief = (value) => String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/** @param {number} count @param {string} one @param {string} [many] */
export const counted = (count, one, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

const MOST_NAMED = 6;

/** @param {number[]} robots */
export const robotNames = (robots) =>
  robots.length > MOST_NAMED ? `${robots.length} robots` : `robot${robots.length === 1 ? "" : "s"} ${robots.join(", ")}`;
