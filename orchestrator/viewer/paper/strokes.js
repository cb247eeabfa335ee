// The person's clicks and drags, from the moment that they are made until the run lists them.

import { attempt } from "../dom.js";
import { counted } from "../numbers.js";
import * as api from "./api.js";
import { editsOf } from "./boxes.js";

/** Where a swarm can change many boxes at once, clicks this close together are one target. */
const QUICK_CLICK_MS = 500;
/** The most that the server takes at once. */
const MOST_EDITS = 500;

/** @param {string} refusal @returns {string} as sentences, without the number that the gesture would have had */
export const formatRefusal = (refusal) => refusal.replace(/^gesture \d+:? /, "").replace(/^./gm, (first) => first.toUpperCase());

/** @param {Edit[]} edits @param {XY} box @returns {Edit | undefined} */
const lastEditOf = (edits, [x, y]) => edits.filter(({ box }) => box[0] === x && box[1] === y).pop();

export class Strokes {
  /** @param {import("./player.js").Player} player @param {XY[]} firstBoxes */
  constructor(player, firstBoxes) {
    this.player = player;
    /** @type {Edit[]} */
    this.firstShape = firstBoxes.map((box) => ({ kind: "add", box }));
    /** @type {Edit[]} */
    this.sending = [];
    /** @type {Edit[]} */
    this.unsent = [];
    this.isDragging = false;
    this.timer = 0;
  }

  /** @returns {Edit[]} what the run knows of, from an empty floor on */
  get listed() {
    return [...this.firstShape, ...this.player.run.gestures.flatMap(editsOf)];
  }

  /** @returns {Edit[]} those that the queue must show for the run, since it does not list them yet */
  get pending() {
    const listed = this.sending.length ? this.listed : [];
    return [...this.sending.filter(({ kind, box }) => (lastEditOf(listed, box)?.kind ?? "remove") !== kind), ...this.unsent];
  }

  /** @param {XY} box @param {{ kind: Edit["kind"] | null }} dragState a drag only adds, or only removes */
  add(box, dragState) {
    const kind = lastEditOf([...this.listed, ...this.sending, ...this.unsent], box)?.kind === "add" ? "remove" : "add";
    dragState.kind = dragState.kind ?? kind;
    if (dragState.kind !== kind) return;
    this.unsent.push({ kind, box });
    this.sendSoon();
  }

  /** @param {boolean} isDragging */
  setDragging(isDragging) {
    this.isDragging = isDragging;
    this.sendSoon();
  }

  cancel() {
    this.unsent = [];
  }

  sendSoon() {
    clearTimeout(this.timer);
    const gathers = this.player.run.takes_reshapes;
    if (!gathers || !this.isDragging) this.timer = setTimeout(() => this.send(), gathers ? QUICK_CLICK_MS : 0);
  }

  /** One request at a time, so that the edits queue in the order drawn. */
  async send() {
    if (this.sending.length || !this.unsent.length) return;
    this.sending = this.unsent.splice(0, MOST_EDITS);
    await attempt(async () => {
      if (!this.player.takesOrders) return;
      const { refused } = await api.stroke(this.sending);
      this.player.update(await api.run());
      if (!refused.length) return;
      const others = refused.length > 1 ? `\nThat leaves out ${counted(refused.length, "box", "boxes")}.` : "";
      throw new Error(formatRefusal(String(refused[0].refusal)) + others);
    });
    this.sending = [];
    this.sendSoon();
  }
}
