// The heading over the floor: what the swarm is doing now, and what the person can do.

import { setText } from "../dom.js";
import { counted } from "../numbers.js";
import { boxName } from "./boxes.js";
import { messageHops } from "./motion.js";

/** @param {Pick<Instant, "run" | "snapshot">} instant @returns {RunEvent[]} the gestures made so far */
export const gesturesMade = ({ run, snapshot }) =>
  run.marks.filter(({ step, event }) => event.event === "gesture" && step <= snapshot.step).map(({ event }) => event);

/** @param {Change} change */
export const changeName = ({ kind, box }) => (kind === "become" ? "taking a new shape" : `${kind === "add" ? "adding" : "removing"} box ${boxName(box ?? [0, 0])}`);

/** @param {Instant} instant @returns {boolean} whether the robots all show red, though no change is under way */
export const isQuietLap = ({ run, snapshot }) =>
  run.method === "replan" && snapshot.phase === "flowing" && !/[gb]/.test(snapshot.robots.offer_leds ?? "") && gesturesMade({ run, snapshot }).length > 0;

/** @param {Instant} instant @returns {RunEvent | undefined} the gesture whose change is under way */
export function changeInHand(instant) {
  const isBetweenChanges = ["forming", "flowing", "recovering"].includes(instant.snapshot.phase);
  return isBetweenChanges && !isMessageTravelling(instant) ? undefined : gesturesMade(instant).pop();
}

/** @param {Instant} instant */
export function isMessageTravelling({ snapshot, seconds }) {
  const last = messageHops(snapshot).pop();
  return snapshot.phase === "hold" || (last !== undefined && seconds <= last.until);
}

/** @param {Instant} instant @returns {boolean} never for an unmet requirement, which is on the whole run */
export function isMomentOfFailure({ run, snapshot }) {
  const kind = run.summary?.violation?.kind;
  return kind !== undefined && kind !== "requirement" && snapshot.step === run.steps;
}

/** @param {Instant} instant @returns {[string, string]} a heading, and a sentence that explains it */
function describe(instant) {
  const { run, snapshot } = instant;
  if (isMomentOfFailure(instant)) return ["The step in which the run failed", "Red rings mark the place and the robots. Press Play to see what led to it."];
  if (run.custom_method && isMessageTravelling(instant)) return ["the swarm holds", `The robots stand still until ${run.method} calls for them to resume.`];
  if (run.custom_method && snapshot.phase === "secondary") return ["the method is at work", `${run.method} steers each robot until it hands that robot back to the default behaviour.`];
  if (isMessageTravelling(instant)) {
    return ["the memory message", "The robots stand still while a message goes from one to the next along the new path, and rewrites each one's memory."];
  }
  if (isQuietLap(instant)) return ["A quiet lap", "Changes can keep a robot from the charger. So after a lap of them, the robots take no gesture until all have flowed out of the shape."];
  if (snapshot.phase === "primary" && gesturesMade(instant).pop()?.kind === "become") {
    return ["trains of robots flow into it", "Every robot works out the same trains from the two shapes, and makes its own move. Those in no train hold still."];
  }
  switch (snapshot.phase) {
    case "forming": return ["Filling the shape", "Robots enter through the gate. Each finds the path by itself, from its memory of where it has been."];
    case "notice": return ["the news is spreading", "The nearest robots sensed the gesture. They tell the rest by radio, so that all start the change in the same step."];
    case "primary": return gesturesMade(instant).pop()?.kind === "add"
      ? ["four robots fill it", "This takes four steps. The robots ahead of the new box hold still."]
      : ["its four robots leave", "This takes four steps. The robots behind the box hold still."];
    case "secondary": {
      const robot = snapshot.robots.role.indexOf("change_robot");
      const leader = robot < 0 ? "the change robot" : `robot ${robot}`;
      return [`${leader} drives the new path`, "It is the change robot. Those ahead of it keep to the old path, and each passes back the way it went to the robot behind."];
    }
    case "recovering": return ["Recovering from a fault", "The guarded protocol stops robots before they touch, and closes the gaps as they flow on."];
    default: return ["Holding the shape", "Robots flow along one path through every box, and go out to recharge. No robot is in charge."];
  }
}

/** @param {Instant} instant */
export function showCaption(instant) {
  const { snapshot, seconds } = instant;
  const [heading, explanation] = describe(instant);
  const change = isMomentOfFailure(instant) ? undefined : changeInHand(instant);
  const text = change ? `${changeName(change)}: ${heading}` : heading;
  setText("phase", text[0].toUpperCase() + text.slice(1));
  setText("explanation", explanation);
  setText("moment", `${counted(snapshot.boxes.length, "box", "boxes")} · ${seconds.toFixed(1)} s`);
}
