// The time on show. While it follows a live run, pausing and speed apply to the run itself.

import { clamp } from "../dom.js";
import * as api from "./api.js";

const SPEEDS = [0.25, 0.5, 1, 2, 5, 10, 30, 100];
/** In real seconds. Following this far behind a live run hides the gaps between polls. */
const LIVE_LAG = 0.5;

export class Player {
  /** @param {ProgramRun} run */
  constructor(run) {
    this.run = run;
    this.time = 0;
    this.isFollowing = true;
    this.isReplayPaused = false;
    this.replaySpeed = 1;
    this.speeds = [...SPEEDS, this.speed];
  }

  get end() { return this.run.end_s ?? 0; }
  /** A live timeline is as long as the run will be, so that its marks stay still. */
  get length() { return Math.max(this.run.pace ? this.run.duration_s : this.end, 0.001); }
  get livePace() { return this.isFollowing ? this.run.pace : null; }
  get isPaused() { return this.livePace?.paused ?? this.isReplayPaused; }
  /** @returns {number} */
  get speed() { return this.livePace?.speed ?? this.replaySpeed; }

  /** @returns {PlaybackBar} */
  get bar() {
    const { time, length, speeds } = this;
    const isOver = time === this.end && !this.run.pace;
    const action = this.isPaused ? (isOver ? "Replay" : "Play") : "Pause";
    const position = `${time.toFixed(1)} s of ${Number(length.toFixed(1))} s`;
    const isAdjustable = this.livePace?.adjustable ?? true;
    return { action, position, value: time, length, speeds, canPause: isAdjustable, canSetSpeed: isAdjustable };
  }

  /** @param {number} elapsed in real seconds */
  advance(elapsed) {
    const { end, speed, livePace } = this;
    if (livePace) {
      const lag = (end - this.time) / speed;
      this.time = lag > 4 * LIVE_LAG ? end - LIVE_LAG * speed : this.time;
      this.time = Math.min(end, this.time + elapsed * speed * (livePace.paused ? 2 : clamp(lag / LIVE_LAG, 0.25, 2)));
    } else if (!this.isReplayPaused) {
      this.time = Math.min(end, this.time + elapsed * speed);
      if (this.time === end && this.run.pace) this.isFollowing = true;
      else if (this.time === end && this.run.summary) this.isReplayPaused = true;
    }
  }

  /** @param {number} time */
  seek(time) {
    Object.assign(this, { time: clamp(time, 0, this.end), isFollowing: false, isReplayPaused: true });
  }

  follow() {
    this.isFollowing = true;
  }

  async endRun() {
    await api.endRun();
  }

  async togglePause() {
    if (this.livePace) {
      await this.changePace({ paused: !this.isPaused });
      return;
    }
    if (this.isReplayPaused && this.time === this.end && !this.run.pace) this.time = 0;
    this.isReplayPaused = !this.isReplayPaused;
  }

  /** @param {number} speed */
  async setSpeed(speed) {
    if (this.livePace) await this.changePace({ speed });
    this.replaySpeed = speed;
  }

  /** @param {Partial<Pace>} change */
  async changePace(change) {
    if (!this.livePace?.adjustable) throw new Error("A run on the wall clock cannot pause or change its speed.");
    const pace = await api.pace(change);
    if (this.run.pace) this.run.pace = pace;
  }
}
