// What the mouse does on the paper's floor. A drag sculpts if it starts on a box that can change.

import { listenToFloor } from "../pointer.js";
import { boxAt } from "./boxes.js";

/** @param {PaperPage} page */
export function listenToPointer({ camera, editor, target, inspector, player }) {
  /** @param {XY} first @returns {(point: XY) => void} */
  function sculptAlong(first) {
    const dragState = { kind: null };
    let [x, y] = first;
    const tool = target.isDrawing ? target : editor;
    tool.sculpt(first, dragState);
    // Stop auto-fitting, so that the floor does not move during the drag.
    camera.isFitted = false;
    return (point) => {
      // Walk box by box, never diagonally: a fast drag skips boxes, and a corner does not join them.
      const [toX, toY] = boxAt(point);
      while (x !== toX || y !== toY) {
        if (Math.abs(toX - x) > Math.abs(toY - y)) x += Math.sign(toX - x);
        else y += Math.sign(toY - y);
        tool.sculpt([x, y], dragState);
      }
    };
  }

  listenToFloor(camera, {
    click(point) {
      const robot = inspector.robotAt(point);
      if (robot === null && player.takesOrders && !target.isDrawing) editor.sculpt(boxAt(point));
      else inspector.select(robot);
    },
    hover(point) {
      if (!target.isDrawing && inspector.robotAt(point) !== null) return "pointer";
      if (!player.takesOrders) return "grab";
      editor.setCursor(boxAt(point));
      return "crosshair";
    },
    startDrag(point, { button, shiftKey }) {
      const isOnEdit = inspector.robotAt(point) === null && editor.canSculpt(boxAt(point));
      const sculpts = button === 0 && !shiftKey && player.takesOrders && (target.isDrawing || isOnEdit);
      return sculpts ? sculptAlong(boxAt(point)) : null;
    },
  });
  camera.canvas.addEventListener("pointerdown", () => editor.strokes.setDragging(true));
  for (const end of ["pointerup", "pointercancel"]) camera.canvas.addEventListener(end, () => editor.strokes.setDragging(false));
  camera.canvas.addEventListener("pointerleave", () => editor.setCursor(null));
}
