// Draws on the floor, in nodes, with the style sheet's colours.

import { colour } from "../theme.js";

/** @typedef {CanvasRenderingContext2D} Context */

/**
 * Adds a box to the current path.
 * @param {Context} context @param {XY} box
 */
export function traceBox(context, [x, y]) {
  context.rect(2 * x - 0.46, 2 * y - 0.46, 1.92, 1.92);
}

/** @param {Context} context @param {XY[]} points */
export function traceLine(context, points) {
  points.forEach((point, i) => (i ? context.lineTo(...point) : context.moveTo(...point)));
}

/** @param {Context} context @param {{ x: number, y: number }} centre @param {number} radius */
export function traceDisc(context, { x, y }, radius) {
  context.moveTo(x + radius, y);
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

/** @param {Context} context @param {XY} tail @param {XY} head @param {number} barb its length */
export function traceArrow(context, tail, head, barb) {
  const back = Math.atan2(tail[1] - head[1], tail[0] - head[0]);
  /** @param {number} angle @returns {XY} */
  const tip = (angle) => [head[0] + barb * Math.cos(angle), head[1] + barb * Math.sin(angle)];
  traceLine(context, [tail, head]);
  traceLine(context, [tip(back - 0.55), head, tip(back + 0.55)]);
}

/** @param {Context} context @param {string} name @param {number} width @param {number[]} [dashes] */
export function stroke(context, name, width, dashes = []) {
  Object.assign(context, { strokeStyle: colour(name), lineWidth: width, lineCap: "round", lineJoin: "round" });
  context.setLineDash(dashes);
  context.stroke();
  context.beginPath();
}

/** @param {Context} context @param {string} name @param {number} [opacity] */
export function fill(context, name, opacity = 1) {
  Object.assign(context, { fillStyle: colour(name), globalAlpha: opacity });
  context.fill();
  context.globalAlpha = 1;
  context.beginPath();
}

/** @param {Context} context @param {string} text @param {XY} centre @param {string} name @param {number} height in nodes */
export function write(context, text, centre, name, height) {
  // Browsers round tiny fonts up, so a large one is scaled down.
  context.save();
  context.translate(...centre);
  context.scale(height / 20, -height / 20);
  Object.assign(context, { fillStyle: colour(name), font: "600 20px system-ui, sans-serif", textAlign: "center" });
  context.fillText(text, 0, 7);
  context.restore();
}
