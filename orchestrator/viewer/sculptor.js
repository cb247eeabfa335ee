// Adding and removing boxes. The server judges every box: the page knows none of the rules.

import * as api from "./api.js";
import { attempt, find, say, show } from "./dom.js";
import { fill, stroke, traceBox } from "./floor.js";

/** @param {XY} point @returns {XY} */
export const boxAt = ([x, y]) => [Math.floor((x + 0.5) / 2), Math.floor((y + 0.5) / 2)];

/** @param {Edit} edit @returns {string} */
const colourOf = ({ kind }) => (kind === "add" ? "filling" : "draining");

/** @param {string} refusal @returns {string} as sentences, without the number that the gesture would have had */
const plainly = (refusal) => refusal.replace(/^gesture \d+ /, "").replace(/^./gm, (first) => first.toUpperCase());

export class Sculptor {
  /** @param {import("./camera.js").Camera} camera */
  constructor(camera) {
    this.camera = camera;
    /** @type {Edit[]} */
    this.legal = [];
    /** @type {XY | null} */
    this.cursor = null;
    /** @type {Verdict | null} */
    this.verdict = null;
    /** Gestures are sent one at a time, so that they queue in the order drawn. */
    this.sending = Promise.resolve();
  }

  async refresh() {
    this.legal = await api.edits();
    await this.judgeCursor();
  }

  /** @param {XY} box @returns {boolean} */
  canSculpt(box) {
    return this.legal.some((edit) => String(edit.box) === String(box));
  }

  /** @param {XY | null} box */
  point(box) {
    if (String(box) === String(this.cursor)) return;
    Object.assign(this, { cursor: box, verdict: null });
    // A hover that fails is not worth a complaint.
    this.judgeCursor().catch(() => {});
  }

  async judgeCursor() {
    const verdict = this.cursor && (await api.judge(this.cursor));
    if (verdict && String(verdict.box) === String(this.cursor)) this.verdict = verdict;
  }

  /** @param {XY} box @param {{ kind: Edit["kind"] | null }} sweep a drag only adds, or only removes */
  sculpt(box, sweep = { kind: null }) {
    this.sending = this.sending.then(() =>
      attempt(async () => {
        const { kind, refusal } = await api.judge(box);
        if (sweep.kind && sweep.kind !== kind) return;
        if (refusal) throw new Error(plainly(refusal));
        sweep.kind = kind;
        await api.post("gesture", { [kind]: box });
        await this.refresh();
      }),
    );
  }

  /** @param {CanvasRenderingContext2D} context @param {Shot} shot */
  draw(context, { run, frame }) {
    const verdict = run.pace && this.verdict;
    show("tip", Boolean(verdict));
    if (!run.pace) return;
    for (const edit of this.cursor ? this.legal : []) {
      context.globalAlpha = 0.13;
      traceBox(context, edit.box);
      fill(context, colourOf(edit));
    }
    context.globalAlpha = 1;

    const made = run.marks.filter(({ step, event }) => event.event === "gesture" && step <= frame.step).length;
    const isBeingMade = frame.phase === "notice" || frame.phase === "primary";
    context.setLineDash([0.18, 0.18]);
    for (const edit of run.gestures.slice(made - Number(isBeingMade))) {
      traceBox(context, edit.box);
      stroke(context, colourOf(edit), 0.06);
    }
    context.setLineDash([]);
    if (verdict) this.drawVerdict(context, verdict);
  }

  /** @param {CanvasRenderingContext2D} context @param {Verdict} verdict */
  drawVerdict(context, verdict) {
    const { kind, box, refusal } = verdict;
    traceBox(context, box);
    stroke(context, refusal ? "holding" : colourOf(verdict), 0.09);
    say("tip", refusal ? plainly(refusal) : `Click to ${kind} [${box.join(", ")}]`);

    const tip = find("tip", HTMLElement);
    const [left, top] = this.camera.toPixel([2 * box[0] - 0.5, 2 * box[1] - 0.6]);
    const { clientWidth, clientHeight } = this.camera.canvas;
    tip.style.left = `${Math.max(0, Math.min(left, clientWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${Math.max(0, Math.min(top, clientHeight - tip.offsetHeight - 8))}px`;
  }
}
