// The HTTP API of the paper's swarm.

import { json } from "../api.js";

export { endRun, pace } from "../api.js";

/** @type {() => Promise<Run>} */
export const run = () => json("run");
/** @type {(from: number, count: number) => Promise<Snapshot[]>} */
export const snapshots = (from, count) => json(`frames?from=${from}&count=${count}`);
/** @type {() => Promise<Sample[]>} */
export const trend = () => json("trend");
/** @type {() => Promise<Edit[]>} */
export const edits = () => json("edits");
/** @type {(box: XY) => Promise<EditCheck>} */
export const checkBox = ([x, y]) => json(`box?x=${x}&y=${y}`);
/** @type {(skip: number) => Promise<Mark[]>} */
export const events = (skip) => json(`events?skip=${skip}`);
/** @type {(after?: number) => Promise<{ boxes: XY[], path: XY[] }>} */
export const shape = (after) => json(after === undefined ? "shape" : `shape?after=${after}`);
/** @type {(gesture: object) => Promise<{ edits: Edit[], gestures: number, refusal: string | null }>} */
export const plan = (gesture) => json("plan", gesture);
/** @type {(edits: Edit[]) => Promise<{ refused: EditCheck[] }>} */
export const stroke = (edits) => json("stroke", { edits });
/** @type {(route: "gesture" | "cancel" | "fault" | "radio", body: object) => Promise<unknown>} */
export const post = json;
/** @type {() => Promise<Pace>} */
export const step = () => json("step", {});
