// Draws what passes between the robots: news of a change, the memory message, and swaps.

import { clamp } from "../dom.js";
import { isMessageTravelling } from "./caption.js";
import { explain } from "./legend.js";
import { FADE_S, messageHops } from "./motion.js";
import { fill, stroke, traceDisc, traceLine } from "./pen.js";

/** @param {CanvasRenderingContext2D} context @param {Instant} instant */
export function drawNews(context, { run, snapshot, seconds, poses }) {
  const radius = run.diameter_m / run.edge_m / 2;
  for (const { event, time_s, robot, partner } of snapshot.events) {
    if (typeof robot !== "number" || !snapshot.robots.role[robot]) continue;
    const [pose, age] = [poses[robot], (seconds - time_s) / FADE_S];
    if (event === "heard" || event === "sensed") {
      explain(event);
      if (age < 0 || age >= 1) continue;
      context.globalAlpha = 1 - age;
      traceDisc(context, pose, radius + 0.05 + 0.3 * age);
      stroke(context, event === "sensed" ? "ink" : "news", 0.08);
      context.globalAlpha = 1;
    } else if (event === "missed_pass_back") {
      traceDisc(context, pose, radius + 0.12);
      stroke(context, "loop", 0.09);
      explain("missed");
    } else if (event === "swap" && typeof partner === "number") {
      for (const one of [pose, poses[partner]]) traceDisc(context, one, radius + 0.12);
      stroke(context, "swap", 0.09);
      explain("swap");
    }
  }
}

/**
 * Draws the way that the message has come, under the robots.
 * @param {CanvasRenderingContext2D} context @param {Instant} instant
 */
export function drawMemoryMessage(context, instant) {
  const { run, snapshot, previous, seconds, poses } = instant;
  const hops = messageHops(snapshot);
  if (!isMessageTravelling(instant)) return;
  const earlier = (previous?.events ?? []).filter(({ event }) => event === "memory_hop").map(({ robot }) => Number(robot));
  const reached = [...earlier, ...hops.filter(({ from }) => from <= seconds).map(({ robot }) => robot)].map((robot) => poses[robot]);
  const last = reached[reached.length - 1];
  if (!last) return;
  /** @type {XY[]} */
  const points = reached.map(({ x, y }) => [x, y]);
  const next = hops.findIndex(({ from }) => from > seconds);
  if (next > 0) {
    const [{ from, until }, to] = [hops[next - 1], poses[hops[next].robot]];
    const share = clamp((seconds - from) / (until - from), 0, 1);
    points.push([last.x + (to.x - last.x) * share, last.y + (to.y - last.y) * share]);
  }
  traceLine(context, points);
  stroke(context, "message", 0.24);
  const radius = run.diameter_m / run.edge_m / 2;
  for (const pose of reached) traceDisc(context, pose, radius + (pose === last ? 0.2 : 0.08));
  fill(context, "message");
  explain(run.custom_method ? "handedBack" : "message");
}
