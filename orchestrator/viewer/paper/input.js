// The buttons and keys of the paper's page. Everything that the mouse can do, keys can too.

import { click, listenToControls } from "../input.js";
import * as api from "./api.js";
import { boxAt } from "./boxes.js";

/** @type {Record<string, XY>} */
const ARROWS = { arrowleft: [-1, 0], arrowright: [1, 0], arrowup: [0, 1], arrowdown: [0, -1] };
const PAN_PIXELS = 60;

/** @param {PaperPage} page */
export function listenToInput(page) {
  const { camera, editor, target, inspector, player } = page;
  /** @type {import("../input.js").Bindings["buttons"]} */
  const buttons = {
    "back": () => player.seek(player.step - 1),
    "forward": () => player.stepForward(),
    "violation": () => player.seekViolation(),
    "fit": () => ([camera.isFitted, page.fitsStation] = [true, true]),
    "fit-shape": () => ([camera.isFitted, page.fitsStation] = [true, false]),
    "turn-robot": () => api.post("gesture", { turn: inspector.node }),
    "cancel-all": () => {
      editor.strokes.cancel();
      return api.post("cancel", { all: true });
    },
  };
  /** @type {import("../input.js").Bindings["keys"]} */
  const keys = {
    ",": buttons.back,
    ".": buttons.forward,
    "[": () => player.seekChange(-1),
    "]": () => player.seekChange(1),
    "s": buttons["fit-shape"],
    "r": click("show-links"),
    "l": click("show-losses"),
    "enter": () => editor.cursor && (target.isDrawing ? target : editor).sculpt(editor.cursor),
    "escape": () => {
      inspector.select(null);
      editor.setCursor(null);
    },
  };
  /** @type {Record<string, string>} */
  const ownedKeys = { " ": "a", "enter": "a" };
  for (const [arrow, [dx, dy]] of Object.entries(ARROWS)) {
    ownedKeys[arrow] = "[type=range]";
    keys[arrow] = ({ shiftKey }) => {
      const [x, y] = editor.cursor || boxAt([camera.x, camera.y]);
      if (shiftKey || !player.takesOrders) camera.pan(-dx * PAN_PIXELS, dy * PAN_PIXELS);
      else editor.setCursor([x + dx, y + dy]);
      camera.canvas.focus();
    };
  }
  listenToControls(page, { buttons, keys, ownedKeys });
}
