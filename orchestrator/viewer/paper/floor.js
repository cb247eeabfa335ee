// Draws what the robots stand on, in nodes: the shape, the station, the walls and the path.

import { explain } from "./legend.js";
import { fill, stroke, traceBox, traceLine } from "./pen.js";
import { drawStation } from "./station.js";

/** @param {CanvasRenderingContext2D} context @param {Instant} instant */
export function drawFloor(context, instant) {
  const { run, snapshot } = instant;
  context.beginPath();
  snapshot.boxes.forEach((box) => traceBox(context, box));
  fill(context, "box");
  explain("box");
  drawStation(context, instant);
  drawPath(context, snapshot);
  for (const { from, to, loss } of run.walls) {
    traceLine(context, [from, to]);
    stroke(context, "ink", 0.05 + 0.1 * loss);
    explain("wall");
  }
}

/**
 * Draws the path as the robots believe it to be: each one's edge to its next node.
 * @param {CanvasRenderingContext2D} context
 * @param {Snapshot} snapshot
 */
function drawPath(context, { robots }) {
  const looping = new Set(robots.looping);
  /** @param {number} robot */
  const markOf = (robot) => (looping.has(robot) ? "loop" : robots.role[robot] === "pass_back" ? "passedBack" : "path");
  for (const [mark, colour, width] of /** @type {const} */ ([["path", "path", 0.12], ["passedBack", "pass_back", 0.16], ["loop", "loop", 0.2]])) {
    robots.next.forEach((next, robot) => {
      if (!next || markOf(robot) !== mark) return;
      traceLine(context, [robots.from[robot], next]);
      explain(mark);
    });
    stroke(context, colour, width);
  }
}
