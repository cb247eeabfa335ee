// The gestures that wait their turn: their list, what they wait for, and their marks on the floor.

import { attempt, element, setText, show, syncChildren } from "../dom.js";
import { counted } from "../numbers.js";
import * as api from "./api.js";
import { boxName } from "./boxes.js";
import { changeInHand, changeName, gesturesMade } from "./caption.js";
import { editColour } from "./events.js";
import { explain } from "./legend.js";
import { fill, stroke, traceBox, write } from "./pen.js";

/** More rows would slow the page. */
const MOST_ROWS = 200;

/** @typedef {Gesture & { number: number, place: number }} Queued `number` is in the whole run, and `place` in the queue */

/**
 * The page runs a little behind the swarm. A gesture stays in the queue until the page shows it made.
 * @param {Instant} instant @param {boolean} isPresent whether the instant is the live run's newest
 * @returns {Queued[]}
 */
export function waiting(instant, isPresent) {
  const { gestures, gestures_made, is_ending } = instant.run;
  if (gestures_made === null || is_ending) return [];
  const made = isPresent ? gesturesMade(instant).length : gestures_made;
  return gestures.slice(made).map((gesture, index) => ({ ...gesture, number: made + index + 1, place: index + 1 }));
}

/** @param {Instant} instant @param {Gesture} [first] @returns {string | null} what the first gesture in the queue must wait for */
export function obstacle(instant, first) {
  const { run, snapshot } = instant;
  const change = changeInHand(instant);
  if (run.pace?.paused) return "you to press Play";
  if (snapshot.phase === "forming") return "the shape to fill";
  if (snapshot.phase === "recovering") return "the swarm to recover";
  if (change) return `the swarm to finish ${changeName(change)}`;
  return first?.step && first.step > snapshot.step + 1 ? `step ${first.step}` : null;
}

/** @param {Queued & { canCancel: boolean }} gesture */
function makeRow({ kind, box, number, place, canCancel }) {
  const cancel = Object.assign(element("button", "", "Cancel"), { disabled: !canCancel });
  cancel.addEventListener("click", () => attempt(() => api.post("cancel", { gesture: number })));
  return element("li", editColour({ kind }), element("b", "", String(place)), element("span", "", `${kind} box ${boxName(box)}`), cancel);
}

/** @param {Instant} instant @param {Queued[]} queue @param {boolean} isPresent */
export function showQueue(instant, queue, isPresent) {
  const rows = queue.slice(0, MOST_ROWS).map((gesture) => ({ ...gesture, canCancel: gesture.number > Number(instant.run.gestures_made) }));
  syncChildren("queue", rows, ({ kind, box, number, place, canCancel }) => String([kind, box, number, place, canCancel]), makeRow);
  show("cancel-all", queue.length > 0);
  const cause = isPresent ? obstacle(instant, queue[0]) : null;
  const count = `${counted(queue.length, "gesture")} in the queue.`;
  if (queue.length) setText("queue-note", cause ? `${count} The first waits for ${cause}.` : count);
  else setText("queue-note", cause ? `The queue is empty. A click now waits for ${cause}.` : "The queue is empty. A click is answered at once.");
}

/** @param {CanvasRenderingContext2D} context @param {Instant} instant @param {Queued[]} queue */
export function drawQueue(context, instant, queue) {
  const change = changeInHand(instant);
  if (change?.box) {
    traceBox(context, change.box);
    stroke(context, editColour(change), 0.1);
    explain(change.kind === "add" ? "adding" : "removing");
  }
  /** @type {Map<string, Queued[]>} A box may be in the queue more than once. */
  const byBox = new Map();
  for (const gesture of queue) byBox.set(String(gesture.box), [...(byBox.get(String(gesture.box)) ?? []), gesture]);
  for (const gestures of byBox.values()) {
    const [first] = gestures;
    traceBox(context, first.box);
    if (String(first.box) === String(change?.box)) context.beginPath();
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
