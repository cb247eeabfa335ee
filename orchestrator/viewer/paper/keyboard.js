// Everything that the mouse can do, by keys.

import { attempt, find } from "../dom.js";
import { boxAt } from "./editor.js";
import { toggleTheme } from "../theme.js";

/** @type {Record<string, XY>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const PAN_PIXELS = 60;

/** @param {import("./main.js").Page} page */
export function listenToKeyboard({ camera, editor, target: drawing, inspector, player }) {
  /** @param {string} id */
  const click = (id) => () => find(id, HTMLElement).click();
  /** @type {Record<string, () => unknown>} */
  const actions = {
    " ": () => player.togglePause(),
    ",": () => player.seek(player.step - 1),
    ".": () => player.stepForward(),
    "[": () => player.seekChange(-1),
    "]": () => player.seekChange(1),
    "v": () => player.seekViolation(),
    "+": () => camera.zoom(1.25),
    "=": () => camera.zoom(1.25),
    "-": () => camera.zoom(0.8),
    "0": click("fit"),
    "s": click("fit-shape"),
    "n": () => inspector.cycle(1),
    "p": () => inspector.cycle(-1),
    "t": toggleTheme,
    "i": click("show-ids"),
    "r": click("show-links"),
    "l": click("show-losses"),
    "enter": () => editor.cursor && (drawing.isDrawing ? drawing : editor).sculpt(editor.cursor),
    "escape": () => {
      inspector.selected = null;
      editor.setCursor(null);
    },
  };

  /** @param {XY} direction @param {boolean} pans */
  function move([dx, dy], pans) {
    const [x, y] = editor.cursor || boxAt([camera.x, camera.y]);
    if (pans) camera.pan(-dx * PAN_PIXELS, dy * PAN_PIXELS);
    else editor.setCursor([x + dx, y + dy]);
    camera.canvas.focus();
  }

  addEventListener("keydown", (event) => {
    const { key, target } = event;
    /** @param {string} selector @returns {boolean} */
    const isOn = (selector) => target instanceof Element && target.matches(selector);
    const belongsToControl =
      isOn("input[type=number], select") ||
      (isOn("input[type=range]") && key in ARROWS) ||
      (isOn("a, button, summary, [type=checkbox]") && (key === " " || key === "Enter"));
    const arrow = ARROWS[key];
    const action = arrow ? () => move(arrow, event.shiftKey || !player.takesOrders) : actions[key.toLowerCase()];
    if (!action || belongsToControl || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    attempt(action);
  });
}
