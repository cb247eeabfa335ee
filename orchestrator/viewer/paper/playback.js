// The bar along the bottom: pause, step, scrub and speed.

import { attempt, find, onClick, setText, show } from "../dom.js";
import { describe, eventColour } from "./events.js";

const SPEEDS = [0.25, 1, 3, 6, 12, 24, 60, 120, 600];
const scrub = find("scrub", HTMLInputElement);
const speed = find("speed", HTMLSelectElement);
const marks = find("marks", HTMLElement);

/** @typedef {import("./player.js").Player} Player */

/** @param {Player} player */
export function listenToPlaybackBar(player) {
  onClick("play", () => player.togglePause());
  onClick("back", () => player.seek(player.step - 1));
  onClick("forward", () => player.stepForward());
  onClick("latest", () => player.follow());
  onClick("violation", () => player.seekViolation());
  scrub.addEventListener("input", () => player.seek(scrub.valueAsNumber));
  speed.addEventListener("change", () => attempt(() => player.setSpeed(Number(speed.value))));
}

/** @param {Player} player */
export function showPlaybackBar(player) {
  const { run, step } = player;
  setText("play", player.isPaused ? "Play" : "Pause");
  setText("position", `step ${step} of ${run.steps}`);
  show("latest", player.isLive && !player.isFollowing);
  show("violation", Boolean(run.summary && run.summary.violation));
  Object.assign(scrub, { max: String(run.steps), value: String(step) });

  speed.disabled = run.pace !== null && !run.pace.adjustable;
  if (Number(speed.value) !== player.speed && document.activeElement !== speed) {
    const speeds = [...new Set([...SPEEDS, player.speed])].sort((a, b) => a - b);
    speed.replaceChildren(...speeds.map((it) => new Option(`${it}×`, String(it), false, it === player.speed)));
  }
}

/** @param {Player} player */
export function showMarks(player) {
  const { run } = player;
  run.marks.forEach(({ step, event }, i) => {
    const button = marks.querySelectorAll("button")[i] || marks.appendChild(document.createElement("button"));
    const [title, className] = [`Step ${step}: ${describe(event)}`, eventColour(event)];
    Object.assign(button, { title, className, onclick: () => player.seek(step, 0) });
    button.style.left = `${(100 * (step - 1)) / Math.max(run.steps - 1, 1)}%`;
  });
}
