// Mouse and touch on the floor. A drag sculpts if it starts on a box that can change, and else pans.

import { boxAt } from "./sculptor.js";

/** In pixels. A press that moves less is a click. */
const CLICK_SLOP = 4;

/** @param {import("./main.js").Page} page */
export function listenToPointer({ camera, sculptor, inspector, player }) {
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
        if (robot === null && player.isLive) sculptor.sculpt(boxAt(point));
        else inspector.selected = robot;
      }
    };
  }

  /** @param {XY} first @returns {(event: PointerEvent) => void} */
  function sculptAlong(first) {
    const sweep = { kind: null };
    let [x, y] = first;
    sculptor.sculpt(first, sweep);
    return (event) => {
      // One side at a time, since a fast hand skips boxes and a corner does not join them.
      const [toX, toY] = boxAt(camera.toFloor(pixelOf(event)));
      while (x !== toX || y !== toY) {
        if (Math.abs(toX - x) > Math.abs(toY - y)) x += Math.sign(toX - x);
        else y += Math.sign(toY - y);
        sculptor.sculpt([x, y], sweep);
      }
    };
  }

  canvas.addEventListener("pointerdown", (event) => {
    const point = camera.toFloor(pixelOf(event));
    const isPlain = event.button === 0 && !event.shiftKey && inspector.robotAt(point) === null;
    const sculpts = isPlain && player.isLive && sculptor.canSculpt(boxAt(point));
    drag = sculpts ? sculptAlong(boxAt(point)) : panOrClick(event);
    // The floor must not shift under the hand.
    if (sculpts) camera.isFitted = false;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (drag) drag(event);
    const point = camera.toFloor(pixelOf(event));
    const isOnRobot = inspector.robotAt(point) !== null;
    canvas.style.cursor = isOnRobot ? "pointer" : player.isLive ? "crosshair" : "grab";
    if (!isOnRobot && player.isLive) sculptor.point(boxAt(point));
  });
  canvas.addEventListener("pointerup", (event) => {
    if (drag) drag(event);
    drag = null;
  });
  canvas.addEventListener("pointercancel", () => (drag = null));
  canvas.addEventListener("pointerleave", () => sculptor.point(null));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 100) / 500), pixelOf(event));
  }, { passive: false });
}
