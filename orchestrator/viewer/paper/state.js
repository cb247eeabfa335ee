// What the run is, and how it went, in words.

import { setText, show } from "../dom.js";
import { showBadge, showHeader, showResult } from "../header.js";
import { counted } from "../numbers.js";
import { faultBefore } from "./events.js";

/** Numbers on more robots than this would be too small to read. */
const MOST_LABELLED = 120;
const MOST_CALLS = 2;
const MOST_BELIEFS = 4;

/** @param {Run} run */
export function showSetup(run) {
  showHeader(run, `${run.method} method · ${run.protocol} protocol`, MOST_LABELLED);
}

/** @param {Run} run */
export function showState(run) {
  const { pace, summary, steps, is_ending, folder, warnings } = run;
  show("end", pace !== null && !is_ending);
  show("warnings", !summary && warnings.length > 0);
  setText("warnings", warnings.map((warning) => `Warning: ${warning}`).join("\n"));
  if (summary) showResult({ outcome: summary.outcome, headline: headline(summary), details: details(run, summary), folder });
  else if (!pace) showBadge("unfinished", false);
  else if (is_ending) showBadge("ending, once the change in hand is done", false);
  else showBadge(steps === 0 ? "syncing clocks" : pace.paused ? "paused" : "live", false);
}

/** @param {Summary} summary */
function headline({ outcome, violation, interrupted, steps, changes }) {
  if (violation?.kind === "requirement") return `Failed: ${violation.message}`;
  if (violation) return `Failed in step ${violation.step}: ${violation.message}`;
  if (outcome !== "pass") return `The run stopped after ${counted(steps, "step")}.`;
  return `${interrupted ? "Ended early:" : "Passed:"} ${counted(changes.length, "change")} of shape in ${counted(steps, "step")}, with no collision.`;
}

/** @param {Run} run @param {Summary} summary */
function details(run, { violation, error, warning }) {
  const beliefs = (violation?.robots ?? [])
    .filter(({ step }) => step !== null)
    .slice(0, MOST_BELIEFS)
    .flatMap(({ robot, step, change, role, method_calls = [] }) => [
      `Robot ${robot} believed: step ${step}, ${counted(Number(change), "change")} so far, role “${role?.replace("_", " ")}”.`,
      ...method_calls.slice(-MOST_CALLS).map((call) => `Its method, in ${call}.`),
    ]);
  return [violation?.traceback, violation && faultBefore(run), ...beliefs, error, warning];
}
