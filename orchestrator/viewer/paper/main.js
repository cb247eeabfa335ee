// Puts the page together, polls the server, and draws the page.

import { Camera } from "../camera.js";
import { clearedContext, show } from "../dom.js";
import { giveUp } from "../header.js";
import { listenToPlaybackBar, showPlaybackBar } from "../playback.js";
import { everyFrame, openPage, poll } from "../shell.js";
import * as api from "./api.js";
import { editsOf } from "./boxes.js";
import { showCaption } from "./caption.js";
import { drawCharts, listenToCharts } from "./charts.js";
import { ShapeEditor } from "./editor.js";
import { EventLog } from "./events.js";
import { listenToFaultControls, showFaultControls } from "./faults.js";
import { drawFloor } from "./floor.js";
import { listenToInput } from "./input.js";
import { Inspector } from "./inspector.js";
import { showLegend } from "./legend.js";
import { showMarks } from "./marks.js";
import { drawMemoryMessage, drawNews } from "./messages.js";
import { Player } from "./player.js";
import { listenToPointer } from "./pointer.js";
import { drawQueue, showQueue, waiting } from "./queue.js";
import { drawRadio } from "./radio.js";
import { showSetup, showState } from "./state.js";
import { stationCorners } from "./station.js";
import { drawSwarm } from "./swarm.js";
import { TargetShape } from "./target.js";
import { drawTrail } from "./trail.js";

const POLL_MS = 120;

export const camera = new Camera(1.25, () => ({ least: 1, mostToFit: 70, most: 240 }));

/** @param {Instant} instant @param {boolean} withStation */
function fit(instant, withStation) {
  const { run, snapshot } = instant;
  // In nodes. A live run has room to click one more box on every side.
  const margin = run.pace ? 2.7 : 1.2;
  /** @param {XY} box @returns {XY[]} */
  const corners = ([x, y]) => [[2 * x - margin, 2 * y - margin], [2 * x + 1 + margin, 2 * y + 1 + margin]];
  const boxes = [...snapshot.boxes, ...run.gestures.flatMap(editsOf).map(({ box }) => box)];
  const points = [...boxes.flatMap(corners), ...(withStation ? stationCorners(instant) : [])];
  const [left, bottom] = points.reduce((a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1])]);
  const [right, top] = points.reduce((a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])]);
  camera.fit([[left - 0.3, bottom - 0.3], [right + 0.3, top + 0.3]]);
}

/** @param {PaperPage} page @param {Instant} instant */
function draw({ player, editor, target, inspector, samples, fitsStation }, instant) {
  const { selected } = inspector;
  const isPresent = player.takesOrders && player.isFollowing;
  const queue = waiting(instant, isPresent, editor.strokes.pending);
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

/** @param {PaperPage} page */
async function follow(page) {
  const { player, editor, target, log } = page;
  /** @type {Run | null} */
  let before = null;
  for await (const run of poll(api.run, POLL_MS)) {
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
    before = run;
  }
}

async function start() {
  const player = new Player(await api.run(), giveUp);
  const inspector = new Inspector(player.run.robots);
  const log = new EventLog(({ step, event }) => {
    player.seekEvent(step, event.time_s);
    if (event.robots?.length === 1) inspector.select(event.robots[0]);
  });
  const [editor, target] = [new ShapeEditor(camera, player, (await api.shape(0)).boxes), new TargetShape(player.run)];
  /** @type {PaperPage} */
  const page = { camera, player, editor, target, inspector, log, samples: [], fitsStation: true };
  showSetup(player.run);
  listenToInput(page);
  listenToPointer(page);
  listenToCharts(page);
  listenToPlaybackBar(player);
  listenToFaultControls(inspector);
  everyFrame((elapsed) => {
    const instant = player.advance(elapsed);
    if (instant) draw(page, instant);
    showPlaybackBar(player);
  });
  await follow(page);
}

openPage(start);
