// Draws the floor and the robots on it, in pixels.

import { clearedContext, isTicked } from "../dom.js";
import { brief, roundStep } from "../numbers.js";
import { colour } from "../theme.js";
import { isContact, isFailure } from "./events.js";

export const TRAIL_SECONDS = 30;
/** How long a contact stays marked. */
const CONTACT_SECONDS = 1;

/** @typedef {CanvasRenderingContext2D} Context */

/**
 * The LED as a screen's colour, by the same rule as the report's.
 * @param {number[]} led
 */
function ledLevels(led) {
  return led.map((level) => Math.round(255 * Math.sqrt(Math.max(0, Math.min(level, 100)) / 100)));
}

/** @param {ProgramPage} page @param {Poses} poses */
export function drawFloor(page, poses) {
  const { camera, player, inspector, log } = page;
  const { run, time } = player;
  const context = clearedContext(camera.canvas);
  const radius = Math.max(2, (run.diameter_m / 2) * camera.scale);
  const pixels = poses.map((pose) => pose && camera.toPixel([pose[0], pose[1]]));
  context.font = "12px system-ui, sans-serif";
  drawGround(context, page);
  if (isTicked("show-trails")) drawTrails(context, page, pixels);

  // A canvas draws a vast circle slowly, and it would be out of sight.
  const isRangeShown = isTicked("show-range") && run.range_m * camera.scale < 1e5;
  pixels.forEach((pixel, robot) => {
    const isWanted = inspector.selected === null || inspector.selected === robot;
    if (pixel && isWanted && isRangeShown) ring(context, pixel, run.range_m * camera.scale, "filling", 1);
  });
  pixels.forEach((pixel, robot) => pixel && drawBody(context, pixel, radius, /** @type {RobotPose} */ (poses[robot])));

  for (const event of log.events.filter(({ time_s }) => time_s <= time)) {
    const pixel = pixels[event.robot ?? -1];
    if (pixel && isFailure(event)) ring(context, pixel, radius + 3, "alarm", 3);
    if (isContact(event) && time - event.time_s < CONTACT_SECONDS) {
      cross(context, camera.toPixel([event.x_m ?? 0, event.y_m ?? 0]), 6, "loop");
    }
  }
  const chosen = pixels[inspector.selected ?? -1];
  if (chosen) ring(context, chosen, radius + 7, "default", 2);
  Object.assign(context, { fillStyle: colour("ink"), textAlign: "center" });
  if (isTicked("show-ids")) pixels.forEach((pixel, robot) => pixel && context.fillText(String(robot), pixel[0], pixel[1] - radius - 10));
}

/**
 * The floor's bounds, and a grid that is labelled in metres.
 * @param {Context} context @param {ProgramPage} page
 */
function drawGround(context, { camera, player }) {
  const { floor } = player.run;
  const { clientWidth: width, clientHeight: height } = camera.canvas;
  const [left, top] = camera.toPixel([floor.min_x_m, floor.max_y_m]);
  const [right, bottom] = camera.toPixel([floor.max_x_m, floor.min_y_m]);
  context.fillStyle = colour("box");
  context.fillRect(left, top, right - left, bottom - top);

  const step = roundStep(70 / camera.scale);
  const [least, most] = [camera.toFloor([50, height - 24]), camera.toFloor([width, 0])];
  for (const axis of [0, 1]) {
    for (let line = Math.ceil(least[axis] / step); line * step < most[axis]; line++) {
      const at = Math.round(camera.toPixel([line * step, line * step])[axis]);
      context.fillStyle = colour("grid");
      context.fillRect(axis ? 0 : at, axis ? at : 0, axis ? width : 1, axis ? 1 : height);
      Object.assign(context, { fillStyle: colour("quiet"), textAlign: "left" });
      context.fillText(`${Number((line * step).toPrecision(8))} m`, axis ? 6 : at + 4, axis ? at - 4 : height - 6);
    }
  }
  Object.assign(context, { strokeStyle: colour("quiet"), lineWidth: floor.walls ? 3 : 1.5 });
  context.setLineDash(floor.walls ? [] : [6, 4]);
  context.strokeRect(left, top, right - left, bottom - top);
  context.setLineDash([]);
}

/** @param {Context} context @param {ProgramPage} page @param {(XY | null)[]} pixels */
function drawTrails(context, { camera, player, trails }, pixels) {
  const past = trails.snapshots.filter(({ time_s }) => time_s <= player.time && time_s >= player.time - TRAIL_SECONDS);
  const [left, top] = camera.toPixel([0, 0]);
  context.beginPath();
  pixels.forEach((pixel, robot) => {
    if (!pixel) return;
    context.moveTo(...pixel);
    for (let index = past.length - 1; index >= 0; index--) {
      const pose = past[index].poses[robot];
      if (pose) context.lineTo(left + pose[0] * camera.scale, top - pose[1] * camera.scale);
    }
  });
  Object.assign(context, { strokeStyle: colour("path"), lineWidth: 1.5 });
  context.stroke();
}

/** @param {Context} context @param {XY} pixel @param {number} radius @param {RobotPose} pose */
function drawBody(context, [x, y], radius, [, , theta, led, isCrashed]) {
  const levels = ledLevels(led);
  const isLit = !isCrashed && levels.some(Boolean);
  ring(context, [x, y], radius, "ink", Math.min(2, radius / 3));
  context.fillStyle = isLit ? `rgb(${levels})` : colour("holding");
  context.fill();
  if (isCrashed) {
    cross(context, [x, y], radius * 0.6, "ink");
    return;
  }
  const isDark = isLit && 0.3 * levels[0] + 0.6 * levels[1] + 0.1 * levels[2] < 110;
  context.strokeStyle = isDark ? "#fff" : "#000";
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + radius * Math.cos(theta), y - radius * Math.sin(theta));
  context.stroke();
}

/** @param {Context} context @param {XY} pixel @param {number} radius @param {string} name @param {number} lineWidth */
function ring(context, [x, y], radius, name, lineWidth) {
  Object.assign(context, { strokeStyle: colour(name), lineWidth });
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.stroke();
}

/** @param {Context} context @param {XY} pixel @param {number} size @param {string} name */
function cross(context, [x, y], size, name) {
  Object.assign(context, { strokeStyle: colour(name), lineWidth: 2.5 });
  context.beginPath();
  for (const slope of [size, -size]) {
    context.moveTo(x - size, y - slope);
    context.lineTo(x + size, y + slope);
  }
  context.stroke();
}

/** @param {ProgramRun} run */
export function describeRange({ range_m, floor }) {
  const diagonal = Math.hypot(floor.max_x_m - floor.min_x_m, floor.max_y_m - floor.min_y_m);
  return range_m >= diagonal ? "the whole floor" : `${brief(range_m)} m`;
}
