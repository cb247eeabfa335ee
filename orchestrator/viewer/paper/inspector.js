// The panel for one robot.

import { element, find, setText, show, syncChildren } from "../dom.js";
import { brief, counted } from "../numbers.js";
import { offerOf } from "./leds.js";
import { rememberedRoute } from "./trail.js";

/** @param {Snapshot} snapshot @param {number} robot */
function memory(snapshot, robot) {
  const nodes = snapshot.robots.remembered[robot];
  if (!nodes) return "none in use";
  return `${counted(nodes, "node")}; route ${rememberedRoute(snapshot, robot) ? "inferred" : "not known"}`;
}

/** @param {Snapshot} snapshot @param {number} robot */
function losses({ lost_frames }, robot) {
  if (!lost_frames) return "not recorded";
  const total = (/** @type {number} */ end) => lost_frames.reduce((sum, link) => sum + (link[end] === robot ? link[2] : 0), 0);
  return `${total(0)} outgoing, ${total(1)} incoming`;
}

/** @param {Instant} instant @param {number} robot @returns {[string, string][]} */
function facts({ run, snapshot }, robot) {
  const { robots, range_m, lowest_battery } = snapshot;
  const role = robots.role[robot];
  if (!role) {
    const crash = run.marks.find(({ event }) => event.kind === "crash" && event.robots?.includes(robot));
    return [["role", `crashed${crash ? ` in step ${crash.step}` : ""}, and taken off the floor`]];
  }
  const next = robots.next[robot];
  return [
    ["role", role.replace("pass_", "pass-").replace("_", " ")],
    ["battery", lowest_battery === null ? "no limit" : `${robots.battery_percent[robot]}%`],
    ["clock error", `${(robots.clock_error_us[robot] / 1000).toFixed(2)} ms`],
    ["memory", memory(snapshot, robot)],
    ["heading for", next ? `node (${next.join(", ")})` : "nowhere"],
    ["last change", robots.change[robot] ? `number ${robots.change[robot]}` : "none heard"],
    ["turning it", offerOf(snapshot, robot) || "does nothing"],
    ["radio range", robots.blacked_out.includes(robot) ? "blacked out" : `${brief(range_m)} m`],
    ["frames lost", losses(snapshot, robot)],
  ];
}

export class Inspector {
  /** @param {number} robots how many there are, so that a key can choose one before the first is drawn */
  constructor(robots) {
    this.robots = robots;
    /** @type {number | null} */
    this.selected = null;
    /** @type {Instant | null} */
    this.instant = null;
    /** @type {XY | null} The node on which the selected robot ends the step. */
    this.node = null;
  }

  /** @param {XY} point @returns {number | null} */
  robotAt([x, y]) {
    if (!this.instant) return null;
    const { run, snapshot, poses } = this.instant;
    const radius = run.diameter_m / run.edge_m / 2;
    const robot = poses.findIndex((at, i) => snapshot.robots.role[i] && Math.hypot(at.x - x, at.y - y) <= radius);
    return robot < 0 ? null : robot;
  }

  /** @param {number | null} robot */
  select(robot) {
    this.selected = robot;
  }

  /** @param {1 | -1} direction */
  cycle(direction) {
    this.selected = this.selected === null ? 0 : (this.selected + direction + this.robots) % this.robots;
  }

  /** @param {Instant} instant @param {boolean} isPresent whether the instant is the live run's newest */
  draw(instant, isPresent) {
    this.instant = instant;
    const { selected } = this;
    show("robot", selected !== null);
    if (selected === null) return;
    const { robots } = instant.snapshot;
    const [x, y] = robots.to[selected];
    this.node = [Math.round(x), Math.round(y)];
    find("turn-robot", HTMLButtonElement).disabled = !isPresent || !offerOf(instant.snapshot, selected);
    for (const id of ["silence-robot", "crash-robot"]) find(id, HTMLButtonElement).disabled = !robots.role[selected];
    setText("robot-name", `Robot ${selected}`);
    const cells = facts(instant, selected).flatMap(([term, text]) => [{ term, text: null }, { term, text }]);
    syncChildren("robot-facts", cells, JSON.stringify, ({ term, text }) => element(text === null ? "dt" : "dd", "", text ?? term));
  }
}
