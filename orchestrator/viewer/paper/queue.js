// The gestures that wait their turn: their list, what they wait for, and their marks on the floor.

import { attempt, element, setText, show, syncChildren } from "../dom.js";
import { counted } from "../numbers.js";
import * as api from "./api.js";
import { editsOf, gestureName } from "./boxes.js";
import { changeInHand, changeName, gesturesMade, isQuietLap } from "./caption.js";
import { editColour } from "./events.js";
import { explain } from "./legend.js";
import { fill, stroke, traceBox, write } from "./pen.js";

/** More rows would slow the page. */
const MOST_ROWS = 200;

/** @typedef {Gesture & { number: number, place: number }} Queued `number` is in the whole run, and `place` in the queue */

/**
 * The page runs a little behind the swarm. A gesture stays in the queue until the page shows it made.
 * @param {Instant} instant @param {boolean} isPresent whether the instant is the live run's newest
 * @param {Edit[]} pending the latest clicks, which the run does not list yet
 * @returns {Queued[]}
 */
export function waiting(instant, isPresent, pending) {
  const { gestures, gestures_made, is_ending } = instant.run;
  if (gestures_made === null || is_ending) return [];
  const made = isPresent ? gesturesMade(instant).length : gestures_made;
  /** @type {Change[]} */
  const clicked = instant.run.takes_reshapes && pending.length > 1 ? [asOneTarget(pending)] : pending;
  return [...gestures.slice(made), ...clicked.map((change) => ({ ...change, step: null }))].map((gesture, index) => ({ ...gesture, number: made + index + 1, place: index + 1 }));
}

/** @param {Edit[]} edits @returns {Change} */
function asOneTarget(edits) {
  const [added, removed] = ["add", "remove"].map((wanted) => edits.filter(({ kind }) => kind === wanted).map(({ box }) => box));
  return { kind: "become", added, removed };
}

/** @param {Instant} instant @param {Gesture} [first] @returns {string | null} what the first gesture in the queue must wait for */
export function obstacle(instant, first) {
  const { run, snapshot } = instant;
  const change = changeInHand(instant);
  if (run.pace?.paused) return "you to press Play";
  if (snapshot.phase === "forming") return "the shape to fill";
  if (snapshot.phase === "recovering") return "the swarm to recover";
  if (change) return `the swarm to finish ${changeName(change)}`;
  if (isQuietLap(instant)) return "the end of the quiet lap";
  return first?.step && first.step > snapshot.step + 1 ? `step ${first.step}` : null;
}

/** @param {Queued & { canCancel: boolean }} gesture */
function makeRow(gesture) {
  const { number, place, canCancel } = gesture;
  const cancel = Object.assign(element("button", "", "Cancel"), { disabled: !canCancel });
  cancel.addEventListener("click", () => attempt(() => api.post("cancel", { gesture: number })));
  return element("li", editColour(gesture), element("b", "", String(place)), element("span", "", gestureName(gesture)), cancel);
}

/** @param {Instant} instant @param {Queued[]} queue @param {boolean} isPresent */
export function showQueue(instant, queue, isPresent) {
  const { gestures, gestures_made } = instant.run;
  const rows = queue.slice(0, MOST_ROWS).map((gesture) => ({ ...gesture, canCancel: gesture.number > Number(gestures_made) && gesture.number <= gestures.length }));
  syncChildren("queue", rows, (row) => String([gestureName(row), row.number, row.place, row.canCancel]), makeRow);
  show("cancel-all", queue.length > 0);
  const cause = isPresent ? obstacle(instant, queue[0]) : null;
  const count = `${counted(queue.length, "gesture")} in the queue.`;
  if (queue.length) setText("queue-note", cause ? `${count} The first waits for ${cause}.` : count);
  else setText("queue-note", cause ? `The queue is empty. A click now waits for ${cause}.` : "The queue is empty. A click is answered at once.");
}

/** @param {CanvasRenderingContext2D} context @param {Instant} instant @param {Queued[]} queue */
export function drawQueue(context, instant, queue) {
  const change = changeInHand(instant);
  const changing = change ? editsOf(change) : [];
  for (const edit of changing) {
    traceBox(context, edit.box);
    stroke(context, editColour(edit), 0.1);
    explain(edit.kind === "add" ? "adding" : "removing");
  }
  const outlined = new Set(changing.map(({ box }) => String(box)));
  /** @type {Map<string, (Edit & { place: number })[]>} A box may be in the queue more than once. */
  const byBox = new Map();
  for (const gesture of queue) {
    for (const edit of editsOf(gesture)) byBox.set(String(edit.box), [...(byBox.get(String(edit.box)) ?? []), { ...edit, place: gesture.place }]);
  }
  for (const gestures of byBox.values()) {
    const [first] = gestures;
    traceBox(context, first.box);
    if (outlined.has(String(first.box))) context.beginPath();
    stroke(context, editColour(first), 0.06, [0.18, 0.18]);
    gestures.slice(0, 3).forEach((gesture, index, shown) => {
      const [x, y] = [2 * first.box[0] + 0.5 + 0.56 * (index - (shown.length - 1) / 2), 2 * first.box[1] + 0.5];
      context.rect(x - 0.26, y - 0.24, 0.52, 0.48);
      fill(context, editColour(gesture));
      write(context, String(gesture.place), [x, y], "ground", gesture.place < 100 ? 0.38 : 0.26);
      explain(gesture.kind === "add" ? "toAdd" : "toRemove");
    });
  }
}
