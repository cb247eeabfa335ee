// The boxes that a shape is made of. Each has four nodes.

/** @param {XY} point @returns {XY} */
export const boxAt = ([x, y]) => [Math.floor((x + 0.5) / 2), Math.floor((y + 0.5) / 2)];

/** @param {XY} box */
export const boxName = (box) => `[${box.join(", ")}]`;

/** @param {Change} change @returns {Edit[]} box by box */
export function editsOf({ kind, box = [0, 0], added = [], removed = [] }) {
  if (kind !== "become") return [{ kind: kind === "add" ? "add" : "remove", box }];
  return [...added.map((box) => /** @type {Edit} */ ({ kind: "add", box })), ...removed.map((box) => /** @type {Edit} */ ({ kind: "remove", box }))];
}

/** @param {Edit[]} edits @returns {string} as in "2 to add and 1 to remove" */
export function tally(edits) {
  const additions = edits.filter(({ kind }) => kind === "add").length;
  return `${additions} to add and ${edits.length - additions} to remove`;
}

/** @param {Change} change */
export const gestureName = (change) => (change.kind === "become" ? `new shape, ${tally(editsOf(change))}` : `${change.kind} box ${boxName(change.box ?? [0, 0])}`);
