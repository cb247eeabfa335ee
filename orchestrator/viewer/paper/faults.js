// The controls that disturb a live run: the radio's settings, and faults.

import { attempt, find, onClick, setText, show } from "../dom.js";
import * as api from "./api.js";

const loss = find("loss", HTMLInputElement);
const latency = find("latency", HTMLInputElement);

/** @param {import("./inspector.js").Inspector} inspector */
export function listenToFaultControls(inspector) {
  loss.addEventListener("change", () => attempt(() => api.post("radio", { loss: `${loss.value}%` })));
  latency.addEventListener("change", () => attempt(() => api.post("radio", { latency: `${latency.value}ms` })));
  onClick("silence-all", () => api.post("fault", { kind: "blackout" }));
  onClick("silence-robot", () => api.post("fault", { kind: "blackout", robots: [inspector.selected] }));
  onClick("crash-robot", () => api.post("fault", { kind: "crash", robots: [inspector.selected] }));
}

/** @param {Run} run @returns {{ crash: string, radio: string }} what the controls will do to the run */
function warnings({ protocol, bays }) {
  if (protocol === "guarded") {
    return {
      crash: "A crash is for good. This guarded swarm closes the gap, if it has robots to spare.",
      radio: "This guarded swarm does not collide. It recovers once the radio works again.",
    };
  }
  const remedy = bays ? "The guarded protocol recovers, but not with bays." : "To recover instead, run with:\n--set protocol=guarded";
  return {
    crash: `A crash leaves a gap, and under the paper protocol a gap in the shape fails the run. ${remedy}`,
    radio: `Robots are not told. Under the paper protocol, a new latency, heavy loss or a blackout can fail the run. ${remedy}`,
  };
}

/** @param {Run} run */
export function showFaultControls(run) {
  const { pace, is_ending, radio } = run;
  for (const id of ["radio", "robot-faults"]) show(id, pace !== null && !is_ending);
  setText("crash-warning", warnings(run).crash);
  setText("radio-warning", warnings(run).radio);
  if (document.activeElement !== loss) loss.value = String(Number((radio.loss * 100).toFixed(4)));
  if (document.activeElement !== latency) latency.value = String(radio.latency_ms);
}
