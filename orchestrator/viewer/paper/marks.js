// The marks of gestures and faults on the timeline.

import { find } from "../dom.js";
import { describe, eventColour } from "./events.js";

const marks = find("marks", HTMLElement);

/** @param {import("./player.js").Player} player */
export function showMarks(player) {
  const { run } = player;
  run.marks.forEach(({ step, event }, i) => {
    const button = marks.querySelectorAll("button")[i] || marks.appendChild(document.createElement("button"));
    const [title, className] = [`Step ${step}: ${describe(event)}`, eventColour(event)];
    Object.assign(button, { title, className, onclick: () => player.seek(step, 0) });
    button.style.left = `${(100 * (step - 1)) / Math.max(run.steps - 1, 1)}%`;
  });
}
