// Adding and removing boxes. The server checks every edit: the page knows none of the rules.

import { find, setText, show } from "../dom.js";
import { counted } from "../numbers.js";
import * as api from "./api.js";
import { boxName, editsOf } from "./boxes.js";
import { editColour } from "./events.js";
import { explain } from "./legend.js";
import { fill, stroke, traceBox, write } from "./pen.js";
import { obstacle } from "./queue.js";
import { formatRefusal, Strokes } from "./strokes.js";

/** @typedef {import("./queue.js").Queued} Queued */

export class ShapeEditor {
  /** @param {import("../camera.js").Camera} camera @param {import("./player.js").Player} player @param {XY[]} firstBoxes */
  constructor(camera, player, firstBoxes) {
    this.camera = camera;
    this.player = player;
    /** @type {Edit[]} */
    this.legal = [];
    /** @type {XY | null} */
    this.cursor = null;
    /** @type {EditCheck | null} */
    this.check = null;
    this.strokes = new Strokes(player, firstBoxes);
  }

  async refresh() {
    this.legal = await api.edits();
    await this.checkCursor();
  }

  /** @param {XY} box @returns {boolean} */
  canSculpt(box) {
    /** @param {Edit} edit @param {number} reach in boxes */
    const isWithin = ({ box: [x, y] }, reach) => Math.abs(x - box[0]) + Math.abs(y - box[1]) <= reach;
    // What is legal does not allow for the latest clicks yet.
    return this.legal.some((edit) => isWithin(edit, 0)) || this.strokes.pending.some((edit) => isWithin(edit, 1));
  }

  /** @param {XY | null} box */
  setCursor(box) {
    if (String(box) === String(this.cursor)) return;
    Object.assign(this, { cursor: box, check: null });
    this.checkCursor();
  }

  async checkCursor() {
    if (!this.cursor || !this.player.takesOrders) return;
    // A failed check on hover is not worth an error message.
    const check = await api.checkBox(this.cursor).catch(() => null);
    if (check && String(check.box) === String(this.cursor)) this.check = check;
  }

  /** @param {XY} box @param {{ kind: Edit["kind"] | null }} dragState a drag only adds, or only removes */
  sculpt(box, dragState = { kind: null }) {
    if (!this.player.takesOrders) return;
    this.strokes.add(box, dragState);
    // The gesture is made in the present, so that is where the person should be looking.
    if (!this.player.isFollowing) this.player.follow();
  }

  /** @param {CanvasRenderingContext2D} context @param {Instant} instant @param {Queued[]} queue */
  draw(context, instant, queue) {
    // What is legal is worked out for after the queue, so it would contradict a queued box's own mark.
    const queued = new Set(queue.flatMap(editsOf).map(({ box }) => String(box)));
    const present = new Set(instant.snapshot.boxes.map(String));
    for (const edit of this.legal) {
      const isAddition = edit.kind === "add";
      if (queued.has(String(edit.box)) || present.has(String(edit.box)) === isAddition) continue;
      if (isAddition) traceBox(context, edit.box);
      fill(context, "filling", 0.07);
      write(context, isAddition ? "+" : "−", [2 * edit.box[0] + 0.5, 2 * edit.box[1] + 0.5], editColour(edit), 0.6);
      explain(isAddition ? "canAdd" : "canRemove");
    }
    // The check does not allow for clicks that the run has yet to get.
    if (this.check && !this.strokes.pending.length) this.drawCheck(context, this.check, queue.length && !instant.run.takes_reshapes ? `${counted(queue.length, "gesture")} in the queue` : obstacle(instant));
  }

  /** @param {CanvasRenderingContext2D} context @param {EditCheck} check @param {string | null} wait */
  drawCheck(context, check, wait) {
    const { kind, box, refusal } = check;
    traceBox(context, box);
    stroke(context, refusal ? "holding" : editColour(check), 0.09);
    setText("tip", refusal ? formatRefusal(refusal) : `Click to ${kind} ${boxName(box)}${wait ? `\nIt will wait for ${wait}.` : ""}`);
    show("tip", true);

    const tip = find("tip", HTMLElement);
    const [left, top] = this.camera.toPixel([2 * box[0] - 0.5, 2 * box[1] - 0.6]);
    const { clientWidth, clientHeight } = this.camera.canvas;
    tip.style.left = `${Math.max(0, Math.min(left, clientWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${Math.max(0, Math.min(top, clientHeight - tip.offsetHeight - 8))}px`;
  }
}
