// Draws the radio on the floor: who is in range of whom, and which links lost frames.

import { isTicked } from "../dom.js";
import { explain } from "./legend.js";
import { stroke, traceArrow, traceLine } from "./pen.js";

/** More lines would slow the page, and hide the floor. A selected robot's are always drawn. */
const MOST_LINKS = 20000;

/**
 * With a robot selected, only its links are drawn.
 * @param {CanvasRenderingContext2D} context @param {Instant} instant @param {number | null} selected
 */
export function drawRadio(context, instant, selected) {
  if (isTicked("show-links")) drawLinks(context, instant, selected);
  if (isTicked("show-losses")) drawLosses(context, instant, selected);
}

/** @param {CanvasRenderingContext2D} context @param {Instant} instant @param {number | null} selected */
function drawLinks(context, { run, snapshot, poses }, selected) {
  const range = snapshot.range_m / run.edge_m;
  const robots = poses.map((pose, robot) => ({ ...pose, robot })).filter(({ robot }) => snapshot.robots.role[robot]);
  robots.sort((a, b) => a.x - b.x);
  let count = 0;
  robots.forEach((a, i) => {
    for (let j = i + 1; j < robots.length && robots[j].x - a.x <= range && count < MOST_LINKS; j++) {
      const b = robots[j];
      const isWanted = selected === null || a.robot === selected || b.robot === selected;
      if (!isWanted || Math.hypot(a.x - b.x, a.y - b.y) > range) continue;
      traceLine(context, [[a.x, a.y], [b.x, b.y]]);
      count += 1;
    }
  });
  stroke(context, "news", 0.035);
  if (count) explain("link");
}

/** @param {CanvasRenderingContext2D} context @param {Instant} instant @param {number | null} selected */
function drawLosses(context, { run, snapshot, poses }, selected) {
  const radius = run.diameter_m / run.edge_m / 2;
  const losses = (snapshot.lost_frames ?? []).filter(([from, to]) => selected === null || from === selected || to === selected);
  const most = losses.reduce((most, [, , frames]) => Math.max(most, frames), 1);
  for (const [from, to, frames] of losses.slice(0, MOST_LINKS)) {
    if (!snapshot.robots.role[from] || !snapshot.robots.role[to]) continue;
    const [a, b] = [poses[from], poses[to]];
    const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
    const [dx, dy] = [(b.x - a.x) / length, (b.y - a.y) / length];
    // Each arrow keeps to its own side, so that a link's two directions can be told apart.
    /** @param {number} along @returns {XY} */
    const at = (along) => [a.x + dx * along + dy * 0.09, a.y + dy * along - dx * 0.09];
    traceArrow(context, at(radius), at(length - radius), 0.09);
    context.globalAlpha = 0.25 + (0.65 * frames) / most;
    stroke(context, "alarm", 0.03);
    explain("lost");
  }
  context.globalAlpha = 1;
}
