// Mouse and touch on the floor. A drag pans, and the wheel zooms.

import { clamp } from "./dom.js";

/** In pixels. A press that moves less is a click. */
const CLICK_SLOP = 4;

/**
 * Each of these takes a point of the floor.
 * @typedef {object} FloorActions
 * @property {(point: XY) => void} click
 * @property {(point: XY) => string} hover gives the cursor
 * @property {(point: XY, press: PointerEvent) => ((point: XY) => void) | null} [startDrag] gives a drag to make in place of panning
 */

/** @param {import("./camera.js").Camera} camera @param {FloorActions} actions */
export function listenToFloor(camera, { click, hover, startDrag }) {
  const { canvas } = camera;
  /** @param {MouseEvent} event @returns {XY} */
  const pixelOf = (event) => [event.offsetX, event.offsetY];
  /** @param {MouseEvent} event */
  const pointOf = (event) => camera.toFloor(pixelOf(event));
  /** @type {((event: PointerEvent) => void) | null} */
  let drag = null;

  /** @param {PointerEvent} press @returns {(event: PointerEvent) => void} */
  function panOrClick(press) {
    let last = pixelOf(press);
    let hasMoved = false;
    return (event) => {
      const [x, y] = pixelOf(event);
      hasMoved = hasMoved || Math.hypot(x - last[0], y - last[1]) > CLICK_SLOP;
      if (hasMoved) {
        camera.pan(x - last[0], y - last[1]);
        last = [x, y];
      } else if (event.type === "pointerup" && press.button === 0) {
        click(camera.toFloor(last));
      }
    };
  }

  canvas.addEventListener("pointerdown", (press) => {
    const dragTo = startDrag?.(pointOf(press), press);
    drag = dragTo ? (event) => dragTo(pointOf(event)) : panOrClick(press);
    canvas.setPointerCapture(press.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    drag?.(event);
    canvas.style.cursor = hover(pointOf(event));
  });
  canvas.addEventListener("pointerup", (event) => {
    drag?.(event);
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => (drag = null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-clamp(event.deltaY, -100, 100) / 500), pixelOf(event));
  }, { passive: false });
}
