// The log of events, and their marks on the timeline.

import { clearedContext, find, show } from "../dom.js";
import { describeDisturbance, showLog } from "../log.js";
import { colour } from "../theme.js";

/** @param {ProgramEvent} event */
export const isContact = ({ event }) => event === "contact" || event === "wall";
/** @param {ProgramEvent} event */
export const isFailure = ({ event }) => event === "failed" || event === "left_field";
/**
 * The style sheet's name for an event's colour.
 * @param {ProgramEvent} event
 */
const colourName = (event) => (isFailure(event) ? "alarm" : isContact(event) ? "loop" : "default");

/** @param {ProgramEvent} event @returns {string} */
export function describe({ event, robot, robots, kind }) {
  const list = robots || [];
  switch (event) {
    case "contact": return `robots ${list.join(" and ")} touch`;
    case "wall": return `robot ${robot} touches a wall`;
    case "returned": return `robot ${robot}'s program returns`;
    case "failed": return `robot ${robot}'s program fails`;
    case "left_field": return `robot ${robot} leaves the field`;
    case "stop_requested": return `robot ${robot} asks to stop the run`;
    default: return describeDisturbance(event, kind, list);
  }
}

export class EventLog {
  /** @param {(event: ProgramEvent) => void} jumpTo */
  constructor(jumpTo) {
    this.jumpTo = jumpTo;
    /** @type {ProgramEvent[]} */
    this.events = [];
    /** All of the run's, of which `events` may be a sample. */
    this.count = -1;
  }

  /** @param {ProgramEvent[]} events @param {number} count */
  update(events, count) {
    Object.assign(this, { events, count });
    const rows = events.map((event) => ({
      order: event.time_s,
      rank: isFailure(event) ? 0 : isContact(event) ? 2 : 1,
      when: `${event.time_s.toFixed(1)} s`,
      text: describe(event),
      colour: colourName(event),
      jump: () => this.jumpTo(event),
    }));
    showLog(rows, count, "None: no contact, fault or failure.");
    show("legend-failed", events.some(isFailure));
    show("legend-contact", events.some(isContact));
    show("legend-crashed", events.some(({ kind }) => kind === "crash"));
  }

  /** Scrolls the log to its first failure. */
  revealFailure() {
    find("log", HTMLElement).querySelector(".alarm")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {number} time @param {1 | -1} direction */
  jumpFrom(time, direction) {
    const beyond = this.events.filter((event) => (event.time_s - time) * direction > 1e-6);
    const event = beyond[direction > 0 ? 0 : beyond.length - 1];
    if (event) this.jumpTo(event);
  }

  /** @param {number} time @returns {ProgramEvent | undefined} */
  nearest(time) {
    return [...this.events].sort((a, b) => Math.abs(a.time_s - time) - Math.abs(b.time_s - time))[0];
  }

  /** @param {number} length of the timeline, in seconds */
  drawMarks(length) {
    const canvas = find("event-marks", HTMLCanvasElement);
    const context = clearedContext(canvas);
    // Contacts go underneath, and are shorter.
    for (const event of [...this.events.filter(isContact), ...this.events.filter((it) => !isContact(it))]) {
      context.fillStyle = colour(colourName(event));
      const x = Math.min(event.time_s / length, 1) * (canvas.clientWidth - 3);
      context.fillRect(x, isContact(event) ? 6 : 0, 3, canvas.clientHeight);
    }
  }
}
