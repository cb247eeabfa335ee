// Time within one frame, and where the robots are at that time.

import { clamp } from "./dom.js";

const TURN_MS = 1000;
/** How long a ring or a hop stays in view, in simulated seconds. */
export const AFTERGLOW_S = 0.6;
/** Playback lingers this many times longer on drives and on news than on waiting. */
const DWELL = 8;

/** @param {Frame} frame @returns {XY[]} the stretches in which something happens */
function busySpells({ from_s, events, robots }) {
  /** @param {number[]} times @param {number} tail @returns {XY[]} */
  const spell = (times, tail) => (times.length ? [[Math.min(...times), Math.max(...times) + tail]] : []);
  const drives = robots.drive_ms.flatMap((drive) => drive || []).map((ms) => from_s + ms / 1000);
  const news = events.filter(({ event }) => event === "heard" || event === "memory_hop");
  return [...spell(drives, 0), ...spell(news.map((event) => event.time_s), AFTERGLOW_S)];
}

/** @type {WeakMap<Frame, XY[]>} */
const timetables = new WeakMap();

/** @param {Frame} frame @returns {XY[]} pairs of playing time and simulated time */
function timetable(frame) {
  const spells = busySpells(frame);
  const times = [frame.from_s, frame.to_s, ...spells.flat()]
    .map((time) => clamp(time, frame.from_s, frame.to_s))
    .sort((a, b) => a - b);
  let played = 0;
  return times.map((time, i) => {
    const before = times[Math.max(i - 1, 0)];
    const isBusy = spells.some(([start, end]) => start < time && before < end);
    played += (time - before) * (isBusy ? DWELL : 1);
    return [played, time];
  });
}

/** @param {Frame} frame @param {number} progress from 0 to 1 @returns {number} simulated seconds */
export function secondsAt(frame, progress) {
  const table = timetables.get(frame) || timetable(frame);
  timetables.set(frame, table);
  const played = progress * table[table.length - 1][0];
  const next = table.findIndex(([at]) => at > played);
  if (next < 1) return frame.to_s;
  const [[a, from], [b, to]] = [table[next - 1], table[next]];
  return from + ((to - from) * (played - a)) / (b - a);
}

/** @param {Frame} frame @param {number} seconds @returns {Pose[]} */
export function posesAt({ from_s, robots }, seconds) {
  const now = (seconds - from_s) * 1000;
  return robots.from.map(([x, y], robot) => {
    const angle = Math.PI - (robots.facing[robot] * Math.PI) / 2;
    const drive = robots.drive_ms[robot];
    if (!drive) return { x, y, angle };
    const [dx, dy] = [robots.to[robot][0] - x, robots.to[robot][1] - y];
    const swing = Math.atan2(dy, dx) - angle;
    const turned = clamp(1 + (now - drive[0]) / TURN_MS, 0, 1);
    const driven = clamp((now - drive[0]) / Math.max(drive[1] - drive[0], 1), 0, 1);
    return {
      x: x + dx * driven,
      y: y + dy * driven,
      angle: angle + Math.atan2(Math.sin(swing), Math.cos(swing)) * turned,
    };
  });
}
