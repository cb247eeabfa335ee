// Puts the page together, polls the server, and draws the page.

import * as api from "../api.js";
import { Camera } from "../camera.js";
import { showCaption } from "./caption.js";
import { drawCharts, listenToCharts } from "./charts.js";
import { clearedContext, find, onClick, show } from "../dom.js";
import { ShapeEditor } from "./editor.js";
import { EventLog } from "./events.js";
import { listenToFaultControls, showFaultControls } from "./faults.js";
import { drawFloor } from "./floor.js";
import { showSetup, showState } from "./header.js";
import { Inspector } from "./inspector.js";
import { listenToKeyboard } from "./keyboard.js";
import { showLegend } from "./legend.js";
import { drawMemoryMessage, drawNews } from "./messages.js";
import { listenToPlaybackBar, showMarks, showPlaybackBar } from "./playback.js";
import { Player } from "./player.js";
import { listenToPointer } from "./pointer.js";
import { drawQueue, showQueue, waiting } from "./queue.js";
import { drawRadio } from "./radio.js";
import { giveUp } from "../result.js";
import { stationCorners } from "./station.js";
import { drawSwarm } from "./swarm.js";
import { TargetShape } from "./target.js";
import { restoreTheme, toggleTheme } from "../theme.js";
import { drawTrail } from "./trail.js";

/**
 * @typedef {object} Page
 * @property {Camera} camera
 * @property {Player} player
 * @property {ShapeEditor} editor
 * @property {TargetShape} target
 * @property {Inspector} inspector
 * @property {EventLog} log
 * @property {Sample[]} samples
 * @property {boolean} fitsStation whether a fitted view has the station as well as the shape
 */

const POLL_MS = 120;

export const camera = new Camera(find("floor", HTMLCanvasElement));

/** @param {Instant} instant @param {boolean} withStation */
function fit(instant, withStation) {
  const { run, snapshot } = instant;
  // In nodes. A live run has room to click one more box on every side.
  const margin = run.pace ? 2.7 : 1.2;
  /** @param {XY} box @returns {XY[]} */
  const corners = ([x, y]) => [[2 * x - margin, 2 * y - margin], [2 * x + 1 + margin, 2 * y + 1 + margin]];
  const boxes = [...snapshot.boxes, ...run.gestures.map(({ box }) => box)];
  camera.fit([...boxes.flatMap(corners), ...(withStation ? stationCorners(instant) : [])]);
}

/** @param {Page} page @param {Instant} instant */
function draw({ player, editor, target, inspector, samples, fitsStation }, instant) {
  const { selected } = inspector;
  const isPresent = player.takesOrders && player.isFollowing;
  const queue = waiting(instant, isPresent);
  if (camera.isFitted) fit(instant, fitsStation);
  const context = clearedContext(camera.canvas);
  camera.applyTransform(context);

  drawFloor(context, instant);
  show("tip", false);
  if (target.isDrawing) target.draw(context, editor.cursor);
  else if (player.takesOrders) editor.draw(context, instant, queue);
  drawRadio(context, instant, selected);
  drawMemoryMessage(context, instant);
  drawTrail(context, instant, selected);
  drawSwarm(context, instant, camera.scale, selected);
  drawNews(context, instant);
  drawQueue(context, instant, isPresent ? queue : []);

  showLegend();
  showQueue(instant, queue, isPresent);
  showCaption(instant);
  inspector.draw(instant, isPresent);
  drawCharts(samples, instant);
}

/**
 * Polls until the run is over.
 * @param {Page} page
 */
async function follow(page) {
  const { player, editor, target, log } = page;
  /** @type {Run | null} */
  let before = null;
  for (;;) {
    const run = await api.run();
    player.update(run);
    if (run.summary?.violation) player.seekViolation();
    if (!player.takesOrders) target.close();
    show("sculpting", player.takesOrders);
    show("replaying", !player.isLive);
    showState(run);
    showFaultControls(run);
    showMarks(player);
    await log.update(run, player.isFollowing);
    if (before?.steps !== run.steps) Object.assign(page, { samples: await api.trend() });
    if (player.takesOrders && JSON.stringify(before?.gestures) !== JSON.stringify(run.gestures)) await editor.refresh();
    if (run.summary) return;
    before = run;
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

/** @param {Page} page */
function listen(page) {
  const { player, inspector } = page;
  listenToPointer(page);
  listenToKeyboard(page);
  listenToCharts(page);
  listenToPlaybackBar(player);
  listenToFaultControls(inspector);
  onClick("turn-robot", () => api.post("gesture", { turn: inspector.node }));
  onClick("deselect", () => (inspector.selected = null));
  onClick("cancel-all", () => api.post("cancel", { all: true }));
  onClick("theme", toggleTheme);
  onClick("zoom-in", () => camera.zoom(1.25));
  onClick("zoom-out", () => camera.zoom(0.8));
  onClick("fit", () => ([camera.isFitted, page.fitsStation] = [true, true]));
  onClick("fit-shape", () => ([camera.isFitted, page.fitsStation] = [true, false]));
  onClick("end", () => player.endRun());
  onClick("export", () => api.downloadAnimation(player.run.name));
}

async function start() {
  const player = new Player(await api.run(), giveUp);
  const inspector = new Inspector(player.run.robots);
  const log = new EventLog(({ step, event }) => {
    player.seekEvent(step, event.time_s);
    if (event.robots?.length === 1) [inspector.selected] = event.robots;
  });
  const [editor, target] = [new ShapeEditor(camera, player), new TargetShape(player.run)];
  /** @type {Page} */
  const page = { camera, player, editor, target, inspector, log, samples: [], fitsStation: true };
  showSetup(player.run);
  listen(page);

  let last = performance.now();
  requestAnimationFrame(function animate(now) {
    requestAnimationFrame(animate);
    const instant = player.advance(Math.max(now - last, 0) / 1000);
    last = now;
    if (instant) draw(page, instant);
    showPlaybackBar(player);
  });
  await follow(page);
}

restoreTheme();
start().catch(giveUp);
