// The list of events on either page. A click on a row goes to its event.

import { element, setText, syncChildren } from "./dom.js";
import { robotNames } from "./numbers.js";

/** More rows would slow the page. */
const MOST_ROWS = 300;

/**
 * @typedef {object} LogRow
 * @property {number} order rows are listed by this
 * @property {number} rank when there are too many rows, those of the lowest rank are kept
 * @property {string} when
 * @property {string} text
 * @property {string} colour the style sheet's name for it
 * @property {() => void} jump
 */

/**
 * The events that either kind of run can have. One that the page does not know goes by its name.
 * @param {string} event @param {string | null | undefined} kind @param {number[]} robots
 */
export function describeDisturbance(event, kind, robots) {
  switch (event) {
    case "fault": return robots.length ? `${kind} strikes ${robotNames(robots)}` : `${kind} begins`;
    case "fault_end": return robots.length ? `${kind} ends for ${robotNames(robots)}` : `${kind} ends`;
    case "radio_change": return "the radio changes";
    default: return event;
  }
}

/** @param {LogRow} row */
function makeRow({ when, text, colour, jump }) {
  const row = element("button", colour, element("time", "", when), text);
  row.addEventListener("click", jump);
  return row;
}

/** @param {LogRow[]} rows @param {number} count of all the run's events @param {string} ifEmpty */
export function showLog(rows, count, ifEmpty) {
  const listed = [...rows].sort((a, b) => a.rank - b.rank).slice(0, MOST_ROWS).sort((a, b) => a.order - b.order);
  syncChildren("log", listed, ({ when, text }) => `${when} ${text}`, makeRow);
  const sample = listed.length < count ? `${listed.length} of ${count} are listed. ` : "";
  setText("log-note", count ? `${sample}Click one to go to it.` : ifEmpty);
}
