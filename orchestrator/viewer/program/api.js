// The HTTP API of a program's run.

import { json } from "../api.js";

export { endRun, pace } from "../api.js";

/** @type {() => Promise<ProgramRun>} */
export const run = () => json("run");
/** @type {(from: number, to: number) => Promise<PoseSnapshot[]>} */
export const poses = (from, to) => json(`poses?from=${from}&to=${to}`);
/** @type {() => Promise<ProgramEvent[]>} */
export const events = () => json("events");
/** @type {() => Promise<TrafficInterval[]>} */
export const traffic = () => json("traffic");
/** @type {(robot: number) => Promise<RobotOutput>} */
export const robot = (robot) => json(`robot?robot=${robot}`);
