// The plots of the whole run so far, with a line at the time on show.

import { find, setText } from "../dom.js";
import { drawPlot, listenToPlot } from "../plot.js";
import { eventColour } from "./events.js";

/** @type {{ key: "skew_ms" | "delivery" | "lowest_battery", factor: number, digits: number, unit: string, none: string }[]} */
const CHARTS = [
  { key: "skew_ms", factor: 1, digits: 1, unit: " ms", none: "no drives" },
  { key: "delivery", factor: 100, digits: 0, unit: "%", none: "no frames" },
  { key: "lowest_battery", factor: 100, digits: 0, unit: "%", none: "no limit" },
];

/**
 * The time axis's length, in seconds. The samples may skip the last steps.
 * @param {Sample[]} samples @param {Run} run
 */
function lengthOf(samples, { steps, step_s }) {
  const last = samples[samples.length - 1];
  return last ? last.time_s + (steps - last.step) * step_s : step_s;
}

/** @param {PaperPage} page */
export function listenToCharts(page) {
  /** @param {number} share */
  function goTo(share) {
    const { samples, player } = page;
    const seconds = share * lengthOf(samples, player.run);
    const near = samples.find(({ time_s }) => time_s >= seconds) ?? samples[samples.length - 1];
    if (near) player.seek(near.step + Math.round((seconds - near.time_s) / player.run.step_s));
  }
  for (const { key } of CHARTS) listenToPlot(key, goTo);
}

/** @param {Sample[]} samples @param {Instant} instant */
export function drawCharts(samples, { run, snapshot, seconds }) {
  const marks = run.marks.map(({ event }) => ({ colour: eventColour(event), seconds: event.time_s }));
  for (const { key, factor, digits, unit, none } of CHARTS) {
    const now = snapshot[key];
    setText(`${key}-now`, now === null ? none : `${(now * factor).toFixed(digits)}${unit}`);
    /** @type {XY[]} */
    const points = samples.filter((sample) => sample[key] !== null).map((sample) => [sample.time_s, Number(sample[key]) * factor]);
    // Without a battery limit there is never anything to plot.
    if (key === "lowest_battery") find("battery-plot", HTMLElement).hidden = points.length === 0;
    drawPlot(key, { lines: [{ colour: "default", points }], unit, length: lengthOf(samples, run), cursor: seconds, marks });
  }
}
