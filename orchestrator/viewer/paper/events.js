// The events of the paper's swarm, in words, and the log of them.

import { find } from "../dom.js";
import { describeDisturbance, showLog } from "../log.js";
import * as api from "./api.js";
import { gestureName } from "./boxes.js";

/** @param {Change} edit @returns {string} the style sheet's name for its colour */
export const editColour = ({ kind }) => (kind === "become" ? "message" : kind === "add" ? "filling" : "draining");

const TROUBLES = ["fault", "radio_change", "disrupted", "abandoned", "missed_pass_back", "gesture_repeated"];

/** @param {RunEvent} event */
export function eventColour(event) {
  if (event.event === "violation") return "alarm";
  if (event.event === "gesture") return editColour(event);
  if (event.event === "resume_called") return "message";
  if (event.event === "swap") return "swap";
  return TROUBLES.includes(event.event) ? "loop" : "holding";
}

/** @param {RunEvent} details @returns {string} */
export function describe(details) {
  const { event, kind, robot, partner, robots = [], change, cause, message } = details;
  switch (event) {
    case "formed": return "the shape is full";
    case "gesture": return `change ${change}: ${gestureName(details)}`;
    case "quiet_lap": return `change ${change} waits for a quiet lap`;
    case "gesture_repeated": return `the gesture for change ${change} is repeated`;
    case "turned": return `the person turns robot ${robot}`;
    case "courier": return `robot ${robot} takes the news to the bays`;
    case "resume_called": return "the memory message reaches the exit";
    case "swap": return typeof partner === "number" ? `robots ${robot} and ${partner} swap destinations` : "two robots swap destinations";
    case "resolved": return `change ${change} is complete`;
    case "missed_pass_back": return `robot ${robot} misses a pass-back`;
    case "abandoned": return `robot ${robot} abandons change ${change}`;
    case "disrupted": return `out of order: ${cause}`;
    case "recovered": return "the swarm has recovered";
    case "violation": return `failure: ${message}`;
    default: return describeDisturbance(event, kind, robots);
  }
}

/** @param {Run} run @returns {string | null} a sentence on the last fault or radio change */
export function faultBefore({ marks }) {
  const last = marks.filter(({ event }) => event.event !== "gesture").pop();
  return last ? `Before that, in step ${last.step}: ${describe(last.event)}.` : null;
}

export class EventLog {
  /** @param {(mark: Mark) => void} jumpTo */
  constructor(jumpTo) {
    this.jumpTo = jumpTo;
    /** @type {Mark[]} */
    this.marks = [];
    this.shownCount = -1;
  }

  /** @param {Run} run @param {boolean} followsNewest */
  async update({ events, summary, steps }, followsNewest) {
    while (this.marks.length < events) this.marks = this.marks.concat(await api.events(this.marks.length));
    const marks = [...this.marks];
    const violation = summary?.violation;
    if (violation) marks.push({ step: steps, event: { event: "violation", time_s: violation.time_s, message: violation.message } });
    if (marks.length === this.shownCount) return;
    this.shownCount = marks.length;

    const list = find("log", HTMLElement);
    const wasAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 2;
    showLog(marks.map((mark, order) => this.row(mark, order, marks.length)), marks.length, "None: no gesture, fault or failure.");
    if (violation || (followsNewest && wasAtEnd && !list.matches(":hover"))) list.scrollTop = list.scrollHeight;
  }

  /** @param {Mark} mark @param {number} order @param {number} count @returns {import("../log.js").LogRow} */
  row(mark, order, count) {
    const importance = ["gesture", "radio_change", "fault", "violation"].indexOf(mark.event.event);
    // Among equals the newest are kept, so that a long live run's log goes on moving.
    const rank = -importance - order / count;
    return { order, rank, when: `step ${mark.step}`, text: describe(mark.event), colour: eventColour(mark.event), jump: () => this.jumpTo(mark) };
  }
}
