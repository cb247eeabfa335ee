// Converts between the floor, in its own units with y upwards, and the canvas, in pixels with y downwards.

import { clamp, find } from "./dom.js";

/** @typedef {{ least: number, mostToFit: number, most: number }} Scales in pixels for each unit of the floor */

export class Camera {
  /** @param {number} zoomStep @param {(fitting: number) => Scales} limits given the scale at which the view just fits */
  constructor(zoomStep, limits) {
    this.canvas = find("floor", HTMLCanvasElement);
    this.zoomStep = zoomStep;
    this.limits = limits;
    this.x = 0;
    this.y = 0;
    this.scale = 30;
    this.scales = limits(this.scale);
    /** While this is true, the page keeps the swarm in view. */
    this.isFitted = true;
  }

  /** @param {[XY, XY]} corners the lower left and the upper right */
  fit([[left, bottom], [right, top]]) {
    const fitting = Math.min(this.canvas.clientWidth / (right - left), this.canvas.clientHeight / (top - bottom));
    this.scales = this.limits(fitting);
    const scale = clamp(fitting, this.scales.least, this.scales.mostToFit);
    Object.assign(this, { x: (left + right) / 2, y: (bottom + top) / 2, scale });
  }

  /** @param {number} right @param {number} down */
  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
    this.isFitted = false;
  }

  /** @param {number} factor @param {XY} [pixel] which stays where it is */
  zoom(factor, pixel = this.toPixel([this.x, this.y])) {
    const anchor = this.toFloor(pixel);
    this.scale = clamp(this.scale * factor, this.scales.least, this.scales.most);
    const [x, y] = this.toPixel(anchor);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  /** @param {XY} point @returns {XY} */
  toPixel([x, y]) {
    const { clientWidth, clientHeight } = this.canvas;
    return [clientWidth / 2 + (x - this.x) * this.scale, clientHeight / 2 - (y - this.y) * this.scale];
  }

  /** @param {XY} pixel @returns {XY} */
  toFloor([x, y]) {
    const [left, top] = this.toPixel([0, 0]);
    return [(x - left) / this.scale, (top - y) / this.scale];
  }

  /**
   * Makes `context` draw in floor coordinates.
   * @param {CanvasRenderingContext2D} context
   */
  applyTransform(context) {
    context.translate(...this.toPixel([0, 0]));
    context.scale(this.scale, -this.scale);
  }
}
