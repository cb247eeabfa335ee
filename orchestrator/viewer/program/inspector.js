// The panel about the chosen robot.

import { attempt, find, setText, show } from "../dom.js";
import * as api from "./api.js";

/** @type {Record<string, string>} */
const ENDINGS = { returned: "returned", failed: "failed", left_field: "left the field" };

export class Inspector {
  /** @param {number} robots how many there are */
  constructor(robots) {
    this.robots = robots;
    /** @type {number | null} */
    this.selected = null;
  }

  /** @param {number | null} robot */
  select(robot) {
    if (robot === this.selected) return;
    this.selected = robot;
    show("robot", robot !== null);
    show("traceback", false);
    for (const id of ["output", "output-note", "robot-files"]) setText(id, "");
    attempt(() => this.fetchOutput());
  }

  /** @param {1 | -1} direction */
  cycle(direction) {
    this.select(((this.selected ?? (direction > 0 ? -1 : 0)) + direction + this.robots) % this.robots);
  }

  async fetchOutput() {
    const robot = this.selected;
    if (robot === null) return;
    const { output, bytes_left_out, files, traceback } = await api.robot(robot);
    if (robot !== this.selected) return;
    show("traceback", traceback !== null);
    setText("traceback", traceback ?? "");
    setText("robot-files", files.length ? `In robots/${robot}: ${files.join(", ")}` : "");
    const part = bytes_left_out ? "The end of what" : "What";
    setText("output-note", output ? `${part} it printed in the whole run:` : "It printed nothing.");
    const box = find("output", HTMLElement);
    const isAtEnd = box.scrollTop + box.clientHeight >= box.scrollHeight - 4;
    setText("output", output);
    if (isAtEnd) box.scrollTop = box.scrollHeight;
  }

  /** @param {ProgramPage} page @param {Poses} poses */
  showPose({ player, log }, poses) {
    const robot = this.selected;
    if (robot === null) return;
    setText("robot-name", `Robot ${robot} · id ${player.run.ids[robot]}`);
    const pose = poses[robot];
    const ending = log.events.find((it) => it.robot === robot && it.event in ENDINGS && it.time_s <= player.time);
    const state = ending ? `${ENDINGS[ending.event]} at ${ending.time_s.toFixed(1)} s` : "running";
    setText("robot-state", pose?.[4] ? "crashed" : state);
    setText("robot-place", pose ? `x ${pose[0].toFixed(3)} m, y ${pose[1].toFixed(3)} m` : "");
    setText("robot-heading", pose ? `${pose[2].toFixed(2)} rad` : "");
    setText("robot-led", pose ? `red ${pose[3][0]}, green ${pose[3][1]}, blue ${pose[3][2]}` : "");
  }
}
