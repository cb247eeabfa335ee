// The route that the selected robot remembers. A robot reports only its length, so the route is inferred.

import * as api from "./api.js";
import { explain } from "./legend.js";
import { stroke, traceLine } from "./pen.js";

/** @type {Map<number, XY[] | null>} The preferred path after each change, or null while it is fetched. */
const paths = new Map();

/** @param {number} change */
function pathAfter(change) {
  if (!paths.has(change)) {
    paths.set(change, null);
    // Without it the trail is not drawn, and the poll reports a lost server.
    api.shape(change).then(({ path }) => paths.set(change, path), () => {});
  }
  return paths.get(change);
}

/**
 * The start of a preferred path that has the memory's length and ends on the robot's node.
 * A robot that has heard of a change may still be on the path from before it, so both are tried.
 * @param {Snapshot} snapshot @param {number} robot
 * @returns {XY[] | null} null unless exactly one route fits
 */
export function rememberedRoute({ robots }, robot) {
  const [length, change] = [robots.remembered[robot], robots.change[robot]];
  if (!length || !robots.role[robot]) return null;
  const candidates = [pathAfter(change), pathAfter(Math.max(change - 1, 0))];
  if (!candidates.every(Boolean)) return null;
  const node = robots.from[robot].map(Math.round);
  const routes = candidates.flatMap((path) => (path && String(path[length - 1]) === String(node) ? [path.slice(0, length)] : []));
  return new Set(routes.map(String)).size === 1 ? routes[0] : null;
}

/** @param {CanvasRenderingContext2D} context @param {Instant} instant @param {number | null} selected */
export function drawTrail(context, { snapshot, poses }, selected) {
  if (selected === null) return;
  const route = rememberedRoute(snapshot, selected);
  if (!route || route.length < 2) return;
  const { x, y } = poses[selected];
  // The robots cover most of a thin line, so a wide band goes under it.
  traceLine(context, [...route, [x, y]]);
  context.globalAlpha = 0.25;
  stroke(context, "ink", 0.85);
  context.globalAlpha = 1;
  traceLine(context, route);
  stroke(context, "ink", 0.09, [0.06, 0.16]);
  explain("trail");
}
