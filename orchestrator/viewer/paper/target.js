// Drawing a whole shape, for the swarm to become. The server plans the gestures that lead to it.

import { attempt, find, onClick, setText, show } from "../dom.js";
import { counted } from "../numbers.js";
import * as api from "./api.js";
import { boxAt, boxName, tally } from "./boxes.js";
import { explain } from "./legend.js";
import { fill, stroke, traceBox } from "./pen.js";
import { formatRefusal } from "./strokes.js";

/** A map of more boxes than this, empty ones included, would not fit in a request. */
const LARGEST_MAP = 250000;

/** @param {XY[]} boxes @param {XY} root @returns {{ map: string, corner: XY }} the map, and the box at its bottom left */
function toMap(boxes, root) {
  const [xs, ys] = [0, 1].map((axis) => boxes.map((box) => box[axis]));
  const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
  const [width, height] = [Math.max(...xs) - left + 1, Math.max(...ys) - bottom + 1];
  if (width * height > LARGEST_MAP) throw new Error("The boxes are too far apart.");
  const rows = Array.from({ length: height }, () => Array(width).fill("."));
  for (const [x, y] of boxes) rows[y - bottom][x - left] = String([x, y]) === String(root) ? "E" : "#";
  return { map: rows.reverse().map((row) => row.join("")).join("\n"), corner: [left, bottom] };
}

/**
 * A refusal of the map itself counts boxes from the map's corner, and not from the floor's origin.
 * @param {string} refusal @param {XY} corner
 */
function onFloor(refusal, [left, bottom]) {
  if (/cannot (add|remove)/.test(refusal)) return refusal;
  return refusal.replace(/\[(\d+), (\d+)\]/g, (_, x, y) => boxName([Number(x) + left, Number(y) + bottom]));
}

export class TargetShape {
  /** @param {Run} run */
  constructor(run) {
    this.root = boxAt(run.gate.entry);
    this.isDrawing = false;
    /** @type {Map<string, XY>} */
    this.boxes = new Map();
    /** Counts the changes to the drawing, so that a late answer about an older one is ignored. */
    this.version = 0;
    onClick("draw", async () => this.open((await api.shape()).boxes));
    onClick("target-clear", () => this.open([this.root]));
    onClick("target-close", () => this.close());
    onClick("become", () => this.become());
  }

  /** @param {XY[]} boxes */
  async open(boxes) {
    this.boxes = new Map(boxes.map((box) => [String(box), box]));
    this.setDrawing(true);
    await this.check();
  }

  close() {
    this.setDrawing(false);
  }

  /** @param {boolean} isDrawing */
  setDrawing(isDrawing) {
    this.isDrawing = isDrawing;
    show("drawing", isDrawing);
    show("clicking", !isDrawing);
  }

  /** @param {XY} box @param {{ kind: Edit["kind"] | null }} dragState a drag only adds, or only removes */
  sculpt(box, dragState = { kind: null }) {
    dragState.kind = dragState.kind ?? (this.boxes.has(String(box)) ? "remove" : "add");
    if (dragState.kind === "add") this.boxes.set(String(box), box);
    else if (String(box) !== String(this.root)) this.boxes.delete(String(box));
    attempt(() => this.check());
  }

  async check() {
    const version = ++this.version;
    const become = find("become", HTMLButtonElement);
    become.disabled = true;
    const { map, corner } = toMap([...this.boxes.values()], this.root);
    const { edits, gestures, refusal } = await api.plan({ become: map });
    if (version !== this.version) return;
    const plan = `${counted(gestures, "gesture")}: ${tally(edits)}.`;
    setText("target-note", refusal ? formatRefusal(onFloor(refusal, corner)) : edits.length ? plan : "This is the shape already.");
    find("target-note", HTMLElement).classList.toggle("bad", refusal !== null);
    become.disabled = edits.length === 0;
  }

  async become() {
    await api.post("gesture", { become: toMap([...this.boxes.values()], this.root).map });
    this.close();
  }

  /** @param {CanvasRenderingContext2D} context @param {XY | null} cursor */
  draw(context, cursor) {
    for (const box of this.boxes.values()) traceBox(context, box);
    fill(context, "message", 0.3);
    explain("target");
    if (cursor) traceBox(context, cursor);
    stroke(context, "message", 0.09);
  }
}
