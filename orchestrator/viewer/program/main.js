// The page for a run of a user's program: it polls the run, and draws it.

import { Camera } from "../camera.js";
import { isTicked } from "../dom.js";
import { giveUp } from "../header.js";
import { listenToPlaybackBar, showPlaybackBar } from "../playback.js";
import { everyFrame, openPage, poll } from "../shell.js";
import * as api from "./api.js";
import { EventLog } from "./events.js";
import { drawFloor, TRAIL_SECONDS } from "./floor.js";
import { listenToInput } from "./input.js";
import { Inspector } from "./inspector.js";
import { Player } from "./player.js";
import { drawPlots } from "./plots.js";
import { PoseWindow } from "./poses.js";
import { showSetup, showState } from "./state.js";

const POLL_MS = 250;
/** Real seconds of playback that are fetched at a time. */
const READ_AHEAD = 2;

export const camera = new Camera(1.4, (fitting) => ({ least: fitting / 50, mostToFit: fitting, most: Math.max(fitting, 4000) }));

/** @param {ProgramPage} page */
function goToFailure({ player, inspector, log }) {
  const violation = player.run.summary?.violation;
  if (!violation) return;
  player.seek(violation.time_s);
  inspector.select(violation.robot);
  log.revealFailure();
}

/** @param {ProgramPage} page */
async function follow(page) {
  const { player, log, inspector } = page;
  for await (const run of poll(api.run, POLL_MS)) {
    const wasLive = player.livePace !== null;
    if (run.events !== log.count) log.update(await api.events(), run.events);
    Object.assign(page, { traffic: await api.traffic() });
    await inspector.fetchOutput();
    player.run = run;
    showState(run);
    if (run.summary && wasLive) player.seek(player.end);
    goToFailure(page);
  }
}

/** @param {ProgramPage} page */
function draw(page) {
  const { player, inspector, log } = page;
  const { run, time, end, length } = player;
  const ahead = READ_AHEAD * player.speed;
  if (run.end_s !== null) {
    page.poses.cover(time, time, ahead, end);
    if (isTicked("show-trails")) page.trails.cover(Math.max(0, time - TRAIL_SECONDS), time, 2 * ahead, end);
  }
  if (camera.isFitted) camera.fit(run.view);
  const poses = page.poses.at(time);
  drawFloor(page, poses);
  drawPlots(page.traffic, time, length);
  log.drawMarks(length);
  inspector.showPose(page, poses);
  showPlaybackBar(player);
}

async function start() {
  const player = new Player(await api.run());
  const inspector = new Inspector(player.run.robots);
  const log = new EventLog((event) => {
    player.seek(event.time_s);
    inspector.select(event.robot ?? event.robots?.[0] ?? inspector.selected);
  });
  /** @type {ProgramPage} */
  const page = { camera, player, inspector, log, poses: new PoseWindow(giveUp), trails: new PoseWindow(giveUp), traffic: [] };
  showSetup(player.run);
  listenToInput(page, () => goToFailure(page));
  listenToPlaybackBar(player);
  everyFrame((elapsed) => {
    // A hidden tab gets no frames, and its replay should not leap when it is shown again.
    player.advance(Math.min(elapsed, 0.5));
    draw(page);
  });
  await follow(page);
}

openPage(start);
