// Draws the robots, in nodes.

import { isTicked, show } from "../dom.js";
import { isMomentOfFailure } from "./caption.js";
import { lookOf } from "./leds.js";
import { explain } from "./legend.js";
import { fill, stroke, traceDisc, traceLine, write } from "./pen.js";

/** Radii in pixels. A smaller robot has no room to show which way it faces, or its number. */
const SMALLEST = { withArrow: 4, withNumber: 6 };

/** @typedef {CanvasRenderingContext2D} Context */

/**
 * @param {Context} context
 * @param {Instant} instant
 * @param {number} scale pixels between nodes
 * @param {number | null} selected
 */
export function drawSwarm(context, instant, scale, selected) {
  const { run, snapshot, poses } = instant;
  const radius = run.diameter_m / run.edge_m / 2;
  if (selected !== null) drawSelection(context, instant, selected, radius);
  drawBodies(context, instant, radius, scale);

  const violation = run.summary?.violation;
  if (violation && isMomentOfFailure(instant)) {
    traceDisc(context, violation.place, 0.95);
    stroke(context, "alarm", 0.12);
    for (const { robot } of violation.robots) if (snapshot.robots.role[robot]) traceDisc(context, poses[robot], radius + 0.04);
    stroke(context, "alarm", 0.07);
    explain("failure");
  }
}

/** @param {Context} context @param {Instant} instant @param {number} robot @param {number} radius */
function drawSelection(context, { run, snapshot, poses }, robot, radius) {
  const pose = poses[robot];
  if (!snapshot.robots.role[robot]) {
    // A ring here would seem to select whichever robot drives by.
    const size = radius + 0.15;
    for (const slope of [size, -size]) traceLine(context, [[pose.x - size, pose.y - slope], [pose.x + size, pose.y + slope]]);
    stroke(context, "alarm", 0.07);
    explain("crashed");
    return;
  }
  traceDisc(context, pose, snapshot.range_m / run.edge_m);
  fill(context, "ink", 0.1);
  traceDisc(context, pose, radius + 0.12);
  stroke(context, "ink", 0.06);
  explain("range");
}

/** @param {Context} context @param {Instant} instant @param {number} radius @param {number} scale */
function drawBodies(context, { snapshot, poses }, radius, scale) {
  const { robots } = snapshot;
  const hasNumbers = isTicked("show-ids") && radius * scale >= SMALLEST.withNumber;
  show("ids-note", isTicked("show-ids") && !hasNumbers);
  poses.forEach((pose, robot) => {
    const look = lookOf(snapshot, robot);
    if (!look) return;
    const [colour, mark] = look;
    explain(mark);
    if (robots.role[robot] === "courier") {
      traceDisc(context, pose, radius + 0.14);
      stroke(context, "courier", 0.08);
      if (mark !== "courier") explain("courierRing");
    }
    traceDisc(context, pose, radius);
    fill(context, colour);
    if (hasNumbers) {
      tracePointer(context, pose, [0.6 * radius, 1.55 * radius], 0.7 * radius);
      fill(context, colour);
      write(context, String(robot), [pose.x, pose.y], "ground", radius * (robot < 100 ? 1.25 : 0.9));
    } else if (radius * scale >= SMALLEST.withArrow) {
      tracePointer(context, pose, [-0.25 * radius, 0.6 * radius], 0.42 * radius);
      fill(context, "ground");
    }
  });
  for (const { x, y } of robots.blacked_out.filter((robot) => robots.role[robot]).map((robot) => poses[robot])) {
    traceLine(context, [[x - radius, y - radius], [x + radius, y + radius]]);
    explain("blackedOut");
  }
  stroke(context, "alarm", 0.07);
}

/**
 * A triangle that points the way the robot faces.
 * @param {Context} context @param {Pose} pose @param {XY} reach of its base and tip, from the centre @param {number} halfWidth
 */
function tracePointer(context, { x, y, angle }, [base, tip], halfWidth) {
  const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
  /** @param {number} ahead @param {number} aside @returns {XY} */
  const at = (ahead, aside) => [x + dx * ahead - dy * aside, y + dy * ahead + dx * aside];
  traceLine(context, [at(base, halfWidth), at(tip, 0), at(base, -halfWidth)]);
}
