// Mouse and touch on the floor. A drag sculpts if it starts on a box that can change, and else pans.

import { boxAt } from "./editor.js";

/** In pixels. A press that moves less is a click. */
const CLICK_SLOP = 4;

/** @param {import("./main.js").Page} page */
export function listenToPointer({ camera, editor, target, inspector, player }) {
  const { canvas } = camera;
  /** @param {MouseEvent} event @returns {XY} */
  const pixelOf = (event) => [event.offsetX, event.offsetY];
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
        const point = camera.toFloor(last);
        const robot = inspector.robotAt(point);
        if (robot === null && player.takesOrders && !target.isDrawing) editor.sculpt(boxAt(point));
        else inspector.selected = robot;
      }
    };
  }

  /** @param {XY} first @returns {(event: PointerEvent) => void} */
  function sculptAlong(first) {
    const dragState = { kind: null };
    let [x, y] = first;
    const tool = target.isDrawing ? target : editor;
    tool.sculpt(first, dragState);
    return (event) => {
      // Walk box by box, never diagonally: a fast drag skips boxes, and a corner does not join them.
      const [toX, toY] = boxAt(camera.toFloor(pixelOf(event)));
      while (x !== toX || y !== toY) {
        if (Math.abs(toX - x) > Math.abs(toY - y)) x += Math.sign(toX - x);
        else y += Math.sign(toY - y);
        tool.sculpt([x, y], dragState);
      }
    };
  }

  canvas.addEventListener("pointerdown", (event) => {
    const point = camera.toFloor(pixelOf(event));
    const isPlain = event.button === 0 && !event.shiftKey;
    const isOnEdit = inspector.robotAt(point) === null && editor.canSculpt(boxAt(point));
    const sculpts = isPlain && player.takesOrders && (target.isDrawing || isOnEdit);
    drag = sculpts ? sculptAlong(boxAt(point)) : panOrClick(event);
    // Stop auto-fitting, so that the floor does not move during the drag.
    if (sculpts) camera.isFitted = false;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (drag) drag(event);
    const point = camera.toFloor(pixelOf(event));
    const isOnRobot = !target.isDrawing && inspector.robotAt(point) !== null;
    canvas.style.cursor = isOnRobot ? "pointer" : player.takesOrders ? "crosshair" : "grab";
    if (!isOnRobot && player.takesOrders) editor.setCursor(boxAt(point));
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag) drag(event);
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => (drag = null));
  canvas.addEventListener("pointerleave", () => editor.setCursor(null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100) / 500), pixelOf(event));
  }, { passive: false });
}
