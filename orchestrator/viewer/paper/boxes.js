// The boxes that a shape is made of. Each has four nodes.

/** @param {XY} point @returns {XY} */
export const boxAt = ([x, y]) => [Math.floor((x + 0.5) / 2), Math.floor((y + 0.5) / 2)];

/** @param {XY} box */
export const boxName = (box) => `[${box.join(", ")}]`;
