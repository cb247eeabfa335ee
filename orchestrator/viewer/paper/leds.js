// Colours the robots by their roles, or by one of their two LEDs.

import { find } from "../dom.js";

const scheme = find("colours", HTMLSelectElement);
/** @type {Record<string, string>} */
const LED_COLOURS = { r: "led-red", g: "led-green", b: "led-blue" };
/** @type {Record<string, string>} */
const OFFERS = { g: "adds the box across from it", b: "removes its box" };

/** @typedef {import("./legend.js").MarkName} MarkName */

/** @param {Snapshot} snapshot @param {number} robot @returns {[string, MarkName] | null} its colour and legend entry, unless it has crashed */
export function lookOf({ robots }, robot) {
  const role = robots.role[robot];
  if (!role) return null;
  if (scheme.value === "role") return [role, role];
  const led = ((scheme.value === "offer" ? robots.offer_leds : robots.parity_leds) || "")[robot];
  return led in LED_COLOURS ? [LED_COLOURS[led], /** @type {MarkName} */ (`${scheme.value} ${led}`)] : ["holding", "ledOff"];
}

/** @param {Snapshot} snapshot @param {number} robot @returns {string | null} what turning it does */
export function offerOf({ robots }, robot) {
  return OFFERS[(robots.offer_leds || "")[robot]] || null;
}
