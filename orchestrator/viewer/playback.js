// The bar along the bottom: pause, scrub and speed.

import { attempt, find, setText, show } from "./dom.js";

const scrub = find("scrub", HTMLInputElement);
const menu = find("speed", HTMLSelectElement);
let lastSpeed = 0;

/** @param {PlayerCore} player */
export function listenToPlaybackBar(player) {
  scrub.addEventListener("input", () => player.seek(scrub.valueAsNumber));
  menu.addEventListener("change", () => attempt(() => player.setSpeed(Number(menu.value))));
}

/** @param {PlayerCore} player */
export function showPlaybackBar({ run, isFollowing, speed, bar }) {
  setText("play", bar.action);
  setText("position", bar.position);
  show("latest", run.pace !== null && !isFollowing);
  show("violation", Boolean(run.summary?.violation));
  Object.assign(scrub, { max: bar.length, value: bar.value });
  find("play", HTMLButtonElement).disabled = !bar.canPause;
  menu.disabled = !bar.canSetSpeed;

  // Setting the menu would undo a choice in progress.
  const isChoosing = document.activeElement === menu && speed === lastSpeed;
  if (Number(menu.value) !== speed && !isChoosing) {
    const speeds = [...new Set([...bar.speeds, speed])].sort((a, b) => a - b);
    menu.replaceChildren(...speeds.map((it) => new Option(`${it}×`, String(it), false, it === speed)));
  }
  lastSpeed = speed;
}
