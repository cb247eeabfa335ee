// Time within one snapshot, and where the robots are at that time.

import { clamp } from "../dom.js";

const TURN_MS = 1000;
/** How long a ring or a hop stays in view, in simulated seconds. */
export const FADE_S = 0.6;
/** Playback is this many times slower during drives and news than during waits. */
const SLOWDOWN = 8;

/** Playing time, in steps, that is added for each hop of a memory message, and for all of them at most. */
const MESSAGE_TIME = { hop: 0.2, most: 2 };

/**
 * The memory message's hops. In a primary step the first robot takes the message, but sends it only afterwards.
 * @param {Snapshot} snapshot
 * @returns {{ robot: number, from: number, until: number }[]} when each robot has the message, in seconds
 */
export function messageHops({ phase, events }) {
  const hops = phase === "primary" ? [] : events.filter(({ event }) => event === "memory_hop");
  return hops.map(({ robot, time_s }, i) => ({ robot: Number(robot), from: time_s, until: hops[i + 1]?.time_s ?? time_s + FADE_S }));
}

/** @param {Snapshot} snapshot @returns {XY[]} the intervals in which something happens */
function busyIntervals({ from_s, events, robots }) {
  /** @param {number[]} times @param {number} tail @returns {XY[]} */
  const interval = (times, tail) => (times.length ? [[Math.min(...times), Math.max(...times) + tail]] : []);
  const drives = robots.drive_ms.flatMap((drive) => drive || []).map((ms) => from_s + ms / 1000);
  const news = events.filter(({ event }) => event === "heard");
  return [...interval(drives, 0), ...interval(news.map((event) => event.time_s), FADE_S)];
}

/** @type {WeakMap<Snapshot, XY[]>} */
const timeMaps = new WeakMap();

/** @param {Snapshot} snapshot @returns {XY[]} pairs of playing time, in steps, and simulated time */
function makeTimeMap(snapshot) {
  const [intervals, hops] = [busyIntervals(snapshot), messageHops(snapshot)];
  const times = [snapshot.from_s, snapshot.to_s, ...intervals.flat(), ...hops.flatMap(({ from, until }) => [from, until])]
    .map((time) => clamp(time, snapshot.from_s, snapshot.to_s))
    .sort((a, b) => a - b);
  const weights = times.map((time, i) => {
    const before = times[Math.max(i - 1, 0)];
    return (time - before) * (intervals.some(([start, end]) => start < time && before < end) ? SLOWDOWN : 1);
  });
  const total = weights.reduce((sum, weight) => sum + weight) || 1;
  const hopEnds = new Set(hops.map(({ until }) => Math.min(until, snapshot.to_s)));
  const perHop = Math.min(MESSAGE_TIME.hop, MESSAGE_TIME.most / hops.length);
  let played = 0;
  return times.map((time, i) => {
    played += weights[i] / total + (hopEnds.delete(time) ? perHop : 0);
    return [played, time];
  });
}

/** @param {Snapshot} snapshot */
function timeMap(snapshot) {
  const table = timeMaps.get(snapshot) || makeTimeMap(snapshot);
  timeMaps.set(snapshot, table);
  return table;
}

/** @param {Snapshot} snapshot @returns {number} how many ordinary steps' time it takes to play */
export function playingTime(snapshot) {
  const table = timeMap(snapshot);
  return table[table.length - 1][0] || 1;
}

/** @param {Snapshot} snapshot @param {number} progress from 0 to 1 @returns {number} simulated seconds */
export function secondsAt(snapshot, progress) {
  const [table, played] = [timeMap(snapshot), progress * playingTime(snapshot)];
  const next = table.findIndex(([at]) => at > played);
  if (next < 1) return snapshot.to_s;
  const [[a, from], [b, to]] = [table[next - 1], table[next]];
  return from + ((to - from) * (played - a)) / (b - a);
}

/** @param {Snapshot} snapshot @param {number} seconds @returns {number} the progress at which that time is just past */
export function progressAt(snapshot, seconds) {
  const table = timeMap(snapshot);
  const next = table.findIndex(([, time]) => time > seconds);
  if (next < 1) return next ? 1 : 0;
  const [[a, from], [b, to]] = [table[next - 1], table[next]];
  return Math.min((a + ((b - a) * (seconds - from)) / (to - from)) / playingTime(snapshot) + 1e-6, 1);
}

/** @param {Pose} pose before the drive @param {Drive} drive @param {number} now in ms @returns {Pose} */
function during({ angle }, { from: [x, y], to, drive_ms: [depart, arrive] }, now) {
  const [dx, dy] = [to[0] - x, to[1] - y];
  const turn = Math.atan2(dy, dx) - angle;
  const turned = clamp(1 + (now - depart) / TURN_MS, 0, 1);
  const driven = clamp((now - depart) / Math.max(arrive - depart, 1), 0, 1);
  return { x: x + dx * driven, y: y + dy * driven, angle: angle + Math.atan2(Math.sin(turn), Math.cos(turn)) * turned };
}

/** @param {Snapshot} snapshot @param {number} seconds @returns {Pose[]} */
export function posesAt({ from_s, robots }, seconds) {
  const now = (seconds - from_s) * 1000;
  const stationDrives = robots.station_drives || [];
  const inStation = new Set(stationDrives.map((drive) => drive.robot));
  const poses = robots.from.map((from, robot) => {
    const pose = { x: from[0], y: from[1], angle: Math.PI - (robots.facing[robot] * Math.PI) / 2 };
    const drive_ms = robots.drive_ms[robot];
    return drive_ms && !inStation.has(robot) ? during(pose, { from, to: robots.to[robot], drive_ms }, now) : pose;
  });
  for (const drive of stationDrives.filter(({ drive_ms }) => drive_ms[0] - TURN_MS <= now)) {
    poses[drive.robot] = during(poses[drive.robot], drive, now);
  }
  return poses;
}
