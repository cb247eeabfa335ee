// The buttons, the mouse and the keys of a program's page.

import { find } from "../dom.js";
import { click, listenToControls } from "../input.js";
import { listenToPlot } from "../plot.js";
import { listenToFloor } from "../pointer.js";
import { describe } from "./events.js";
import { PLOTS } from "./plots.js";

/** In pixels. A click this near a robot hits it. */
const HIT_MARGIN = 5;

/** @param {ProgramPage} page @param {() => void} goToFailure */
export function listenToInput(page, goToFailure) {
  const { camera, player, inspector, log } = page;
  listenToControls(page, {
    buttons: { violation: goToFailure, fit: () => (camera.isFitted = true) },
    keys: {
      "arrowleft": () => player.seek(player.time - 1),
      "arrowright": () => player.seek(player.time + 1),
      ",": () => player.seek(player.time - 0.1),
      ".": () => player.seek(player.time + 0.1),
      "home": () => player.seek(0),
      "end": () => player.seek(player.end),
      "[": () => log.jumpFrom(player.time, -1),
      "]": () => log.jumpFrom(player.time, 1),
      "l": click("show-trails"),
      "r": click("show-range"),
    },
  });
  listenToFloor(camera, {
    click: (point) => inspector.select(robotAt(page, point)),
    hover: (point) => (robotAt(page, point) === null ? "grab" : "pointer"),
  });
  listenToTimeline(page);
}

/** @param {ProgramPage} page */
function listenToTimeline({ player, log }) {
  const marks = find("event-marks", HTMLCanvasElement);
  const markAt = (/** @type {MouseEvent} */ pointer) => log.nearest((pointer.offsetX / marks.clientWidth) * player.length);
  marks.addEventListener("pointermove", (pointer) => {
    const event = markAt(pointer);
    marks.title = event ? `${event.time_s.toFixed(1)} s: ${describe(event)}` : "";
  });
  marks.addEventListener("click", (pointer) => {
    const event = markAt(pointer);
    if (event) log.jumpTo(event);
  });
  for (const id of Object.keys(PLOTS)) listenToPlot(id, (share) => player.seek(share * player.length));
}

/** @param {ProgramPage} page @param {XY} point @returns {number | null} */
function robotAt({ camera, player, poses }, [x, y]) {
  const distances = poses.at(player.time).map((pose) => (pose ? Math.hypot(pose[0] - x, pose[1] - y) : Infinity));
  const least = Math.min(...distances);
  return least <= player.run.diameter_m / 2 + HIT_MARGIN / camera.scale ? distances.indexOf(least) : null;
}
