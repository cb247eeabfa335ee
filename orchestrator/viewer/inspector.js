// The panel for one robot.

import { find, say, show } from "./dom.js";

/** @param {Frame} frame @param {number} robot @returns {[string, string][]} */
function facts({ robots, range_m, lowest_battery }, robot) {
  const role = robots.role[robot];
  if (!role) return [["role", "crashed"]];
  const [next, nodes] = [robots.next[robot], robots.remembered[robot]];
  return [
    ["role", role.replace("pass_", "pass-").replace("_", " ")],
    ["battery", lowest_battery === null ? "no limit" : `${robots.battery_percent[robot]}%`],
    ["clock error", `${(robots.clock_error_us[robot] / 1000).toFixed(2)} ms`],
    ["memory", nodes ? `${nodes} nodes visited` : "none in use"],
    ["heading for", next ? `(${next.join(", ")})` : "nowhere"],
    ["last change", robots.change[robot] ? `number ${robots.change[robot]}` : "none heard"],
    ["radio range", robots.blacked_out.includes(robot) ? "blacked out" : `${range_m} m`],
  ];
}

export class Inspector {
  constructor() {
    /** @type {number | null} */
    this.selected = null;
    /** @type {Shot | null} */
    this.shot = null;
    this.listed = "";
  }

  /** @param {XY} point @returns {number | null} */
  robotAt([x, y]) {
    if (!this.shot) return null;
    const { run, frame, poses } = this.shot;
    const radius = run.diameter_m / run.edge_m / 2;
    const robot = poses.findIndex((at, i) => frame.robots.role[i] && Math.hypot(at.x - x, at.y - y) <= radius);
    return robot < 0 ? null : robot;
  }

  /** @param {1 | -1} direction */
  cycle(direction) {
    const count = this.shot ? this.shot.run.robots : 0;
    if (count) this.selected = this.selected === null ? 0 : (this.selected + direction + count) % count;
  }

  /** @param {Shot} shot */
  draw(shot) {
    this.shot = shot;
    show("robot", this.selected !== null);
    const subject = `${this.selected} in ${shot.frame.step}`;
    if (this.selected === null || subject === this.listed) return;
    this.listed = subject;
    say("robot-name", `Robot ${this.selected}`);
    const cells = facts(shot.frame, this.selected).flatMap((pair) =>
      pair.map((textContent, i) => Object.assign(document.createElement(i ? "dd" : "dt"), { textContent })),
    );
    find("robot-facts", HTMLElement).replaceChildren(...cells);
  }
}
