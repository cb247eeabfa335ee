// What the run is, and how it went, in words.

import { find, setText, show } from "../dom.js";
import { showBadge, showHeader, showResult } from "../header.js";
import { brief } from "../numbers.js";
import { describeRange } from "./floor.js";

/** Numbers on more robots than this would hide the swarm. */
const MOST_LABELLED = 30;

/** @param {ProgramRun} run */
export function showSetup(run) {
  showHeader(run, `${run.profile} profile`, MOST_LABELLED);
  setText("range", describeRange(run));
  setText("bounds", run.floor.walls ? "wall" : "field's edge");
  find("bounds", HTMLElement).classList.toggle("dashed", !run.floor.walls);
}

/** @param {ProgramRun} run */
export function showState({ pace, summary, folder }) {
  show("end", pace !== null);
  if (!summary) {
    showBadge(pace ? (pace.paused ? "live, paused" : "live") : "unfinished", false);
    return;
  }
  const { outcome, violation, error, warning, score } = summary;
  // A traceback ends with its cause. The robot's panel has the whole of it.
  const cause = violation?.message.trimEnd().split("\n").pop();
  const scores = Object.entries(score ?? {}).map(([name, value]) => `${name}: ${value === null ? "none" : brief(value)}`);
  showResult({ outcome, headline: headline(summary), details: [cause, error, warning, scores.join(" · ")], folder });
}

/** @param {ProgramSummary} summary */
function headline({ outcome, violation, interrupted, sim_seconds }) {
  if (violation?.kind === "requirement") return "The run did not meet its requirements.";
  if (violation) {
    const what = violation.kind === "left_field" ? " left the field" : "'s program failed";
    return `Robot ${violation.robot}${what} at ${brief(violation.time_s)} s.`;
  }
  const length = `${brief(sim_seconds)} s`;
  if (outcome !== "pass") return `The run stopped after ${length}.`;
  return `${interrupted ? "Ended early, after" : "Passed:"} ${length} with no failure.`;
}
