// The legend. Whatever draws a mark names it here, so the legend has the marks of the step on show and no others.

import { element, syncChildren } from "../dom.js";

/** Each mark's classes in the style sheet, and its meaning. */
const MARKS = {
  default: ["default", "robot going its usual way"],
  charging: ["charging", "robot charging"],
  holding: ["holding", "robot holding still"],
  filling: ["filling", "robot filling a new box"],
  draining: ["draining", "robot leaving a removed box"],
  change_robot: ["change_robot", "change robot: the first on the new path"],
  pass_back: ["pass_back", "robot steered by pass-backs"],
  steered: ["steered", "robot steered by the custom method"],
  courier: ["courier", "courier: takes news to the bays"],
  "offer g": ["led-green", "turning this robot adds a box"],
  "offer b": ["led-blue", "turning it removes its box"],
  "offer r": ["led-red", "turning it does nothing"],
  "parity g": ["led-green", "parity LED green: it swaps colour with each change"],
  "parity b": ["led-blue", "parity LED blue"],
  ledOff: ["holding", "robot with its LED off"],
  courierRing: ["ring courier", "the courier"],
  blackedOut: ["slash alarm", "radio blacked out"],
  crashed: ["cross alarm", "the selected robot crashed here"],
  failure: ["ring alarm", "the failure, and its robots"],
  sensed: ["ring ink", "senses the gesture"],
  heard: ["ring news", "hears of the change by radio"],
  message: ["line message", "memory message"],
  handedBack: ["line message", "robots handed back on hearing a message, in order"],
  swap: ["ring swap", "two robots swap destinations"],
  missed: ["ring loop", "missed its pass-back"],
  box: ["square box", "box of the shape: 2 × 2 robots"],
  charger: ["square rail", "charging station"],
  gate: ["arrow quiet-mark", "way in or out, at the gate"],
  path: ["line path", "where each robot means to go"],
  passedBack: ["line pass_back", "way passed back by the robot ahead"],
  loop: ["line loop", "closed loop, still to join the path"],
  wall: ["line ink", "wall: stops radio, not robots"],
  link: ["thin line news", "robots within radio range"],
  lost: ["arrow alarm", "radio frames lost in this step, towards the receiver"],
  range: ["range", "selected robot and its radio range"],
  trail: ["dashed line ink", "route it remembers (inferred)"],
  canAdd: ["plus filling", "click to add this box"],
  canRemove: ["minus draining", "click to remove this box"],
  adding: ["outline filling", "box being added"],
  removing: ["outline draining", "box being removed"],
  toAdd: ["dashed outline filling", "to be added, with its place in the queue"],
  toRemove: ["dashed outline draining", "to be removed, with its place in the queue"],
  target: ["square message", "box of the shape you are drawing"],
};

/** @typedef {keyof typeof MARKS} MarkName */

/** @type {Set<string>} */
const drawn = new Set();

/** @param {MarkName} name */
export function explain(name) {
  drawn.add(name);
}

/** Lists the marks that were named since the last call. */
export function showLegend() {
  const marks = Object.entries(MARKS).filter(([name]) => drawn.has(name));
  syncChildren("legend", marks, ([name]) => name, ([, [classes, text]]) => element("li", classes, text));
  drawn.clear();
}
