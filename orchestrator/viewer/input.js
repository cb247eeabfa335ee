// The buttons and keys that both pages have.

import { downloadAnimation } from "./api.js";
import { attempt, find, onClick } from "./dom.js";
import { toggleTheme } from "./theme.js";

/**
 * What one kind of page adds, or does in its own way.
 * @typedef {object} Bindings
 * @property {Record<string, () => unknown>} buttons by id. It must have `fit` and `violation`.
 * @property {Record<string, (event: KeyboardEvent) => unknown>} keys by their names in lower case
 * @property {Record<string, string>} [ownedKeys] for a key, a selector of further controls that keep it while in focus
 */

/** @param {string} id */
export const click = (id) => () => find(id, HTMLElement).click();

/** @param {PageCore} page @param {Bindings} bindings */
export function listenToControls({ camera, player, inspector }, bindings) {
  /** @type {Bindings["buttons"]} */
  const buttons = {
    "play": () => player.togglePause(),
    "latest": () => player.follow(),
    "end": () => player.endRun(),
    "export": () => downloadAnimation(player.run.name),
    "theme": toggleTheme,
    "zoom-in": () => camera.zoom(camera.zoomStep),
    "zoom-out": () => camera.zoom(1 / camera.zoomStep),
    "deselect": () => inspector.select(null),
    ...bindings.buttons,
  };
  for (const [id, action] of Object.entries(buttons)) onClick(id, action);

  /** @type {Bindings["keys"]} */
  const keys = {
    " ": buttons.play,
    "v": buttons.violation,
    "t": buttons.theme,
    "+": buttons["zoom-in"],
    "=": buttons["zoom-in"],
    "-": buttons["zoom-out"],
    "0": buttons.fit,
    "n": () => inspector.cycle(1),
    "p": () => inspector.cycle(-1),
    "i": click("show-ids"),
    "escape": buttons.deselect,
    ...bindings.keys,
  };
  addEventListener("keydown", (event) => {
    const [key, { target }] = [event.key.toLowerCase(), event];
    const isPress = key === " " || key === "enter";
    const owners = ["select, [type=number]", isPress && "button, summary, [type=checkbox]", bindings.ownedKeys?.[key]];
    const isOwned = target instanceof Element && owners.some((selector) => selector && target.matches(selector));
    if (!keys[key] || isOwned || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    attempt(() => keys[key](event));
  });
}
