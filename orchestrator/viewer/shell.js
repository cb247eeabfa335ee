// The life of a page: it starts, draws every frame, and polls the server until the run is over.

import { giveUp } from "./header.js";
import { restoreTheme } from "./theme.js";

/** @param {() => Promise<void>} start */
export function openPage(start) {
  restoreTheme();
  start().catch(giveUp);
}

/** @param {(elapsed: number) => void} draw takes the real seconds since its last call */
export function everyFrame(draw) {
  let last = performance.now();
  requestAnimationFrame(function frame(now) {
    requestAnimationFrame(frame);
    const elapsed = Math.max(now - last, 0) / 1000;
    last = now;
    draw(elapsed);
  });
}

/**
 * Gives the run again and again, until it is over.
 * @template {RunCore} T
 * @param {() => Promise<T>} fetchRun @param {number} intervalMs
 */
export async function* poll(fetchRun, intervalMs) {
  for (;;) {
    const run = await fetchRun();
    yield run;
    if (run.summary) return;
    await new Promise((resume) => setTimeout(resume, intervalMs));
  }
}
