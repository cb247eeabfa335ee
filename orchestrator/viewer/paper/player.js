// Decides which instant is shown. Prefetches snapshots, and follows a live run's newest step.

import { clamp } from "../dom.js";
import * as api from "./api.js";
import { messageHops, playingTime, posesAt, progressAt, secondsAt } from "./motion.js";

const SPEEDS = [0.25, 1, 3, 6, 12, 24, 60, 120, 600];
const PREFETCH_STEPS = 24;
/** A tab that falls further behind a live run than this many steps skips to its newest. */
const MOST_LAG = 6;

export class Player {
  /** @param {Run} run @param {(error: unknown) => void} onError after which nothing more is fetched */
  constructor(run, onError) {
    this.run = run;
    this.onError = onError;
    /** The person has ended the run, though the server may not have said so yet. */
    this.isEnding = false;
    /** @type {number | null} A time in this step to go to, once its snapshot is here. */
    this.soughtSeconds = null;
    /** @type {Map<number, Snapshot>} */
    this.snapshots = new Map();
    this.isFetching = false;
    this.isFollowing = this.isLive;
    this.step = this.isLive ? Math.max(run.steps, 1) : 1;
    this.progress = 0;
    this.isPlaying = true;
    /** While paused, playback continues to the end of this step. */
    this.lastStep = 0;
    this.speed = run.pace ? run.pace.speed : run.step_s;
  }

  /** @returns {boolean} */
  get isLive() {
    return this.run.pace !== null;
  }

  /** @returns {boolean} */
  get takesOrders() {
    return this.isLive && !this.run.is_ending && !this.isEnding;
  }

  /**
   * Whether pausing or stepping acts on the run itself.
   * @returns {boolean}
   */
  get controlsRun() {
    return this.isFollowing && this.takesOrders && this.run.pace !== null && this.run.pace.adjustable;
  }

  /** @returns {boolean} */
  get isPaused() {
    return this.run.pace && this.controlsRun ? this.run.pace.paused : !this.isPlaying;
  }

  /** @returns {PlaybackBar} */
  get bar() {
    const { step, run: { steps, pace } } = this;
    const [action, position] = [this.isPaused ? "Play" : "Pause", `step ${step} of ${steps}`];
    return { action, position, value: step, length: steps, speeds: SPEEDS, canPause: true, canSetSpeed: pace?.adjustable ?? true };
  }

  /** @param {Run} run */
  update(run) {
    this.run = run;
    if (run.pace) this.speed = run.pace.speed;
    if (this.isFollowing && run.steps - this.step > MOST_LAG) Object.assign(this, { step: run.steps - 1, progress: 0 });
  }

  /** @param {number} elapsed real seconds @returns {Instant | null} null until its snapshot has been fetched */
  advance(elapsed) {
    this.fetchAhead();
    const lastStep = this.isPlaying ? this.run.steps : this.lastStep;
    const current = this.snapshots.get(this.step);
    if (current && this.soughtSeconds !== null) {
      Object.assign(this, { progress: progressAt(current, this.soughtSeconds), soughtSeconds: null });
    }
    if (current && this.step <= lastStep) {
      const mayHurry = this.isFollowing && messageHops(current).length === 0;
      const catchUp = mayHurry ? Math.max(1, (this.run.steps - this.step) * 0.75) : 1;
      this.progress += (elapsed * this.speed * catchUp) / this.run.step_s / playingTime(current);
      while (this.progress >= 1 && this.step < lastStep && this.snapshots.has(this.step + 1)) {
        this.step += 1;
        this.progress -= 1;
      }
      this.progress = Math.min(this.progress, 1);
      if (!this.isLive && this.step === this.run.steps && this.progress === 1) this.isPlaying = false;
    }
    const snapshot = this.snapshots.get(this.step);
    if (!snapshot) return null;
    const violation = this.run.summary && this.run.summary.violation;
    const seconds = Math.min(secondsAt(snapshot, this.progress), violation ? violation.time_s : Infinity);
    return { run: this.run, snapshot, previous: this.snapshots.get(this.step - 1), seconds, poses: posesAt(snapshot, seconds) };
  }

  /**
   * Jumps to a step, and pauses.
   * @param {number} step
   * @param {number} [progress]
   */
  seek(step, progress = 1) {
    this.step = clamp(step, 1, Math.max(this.run.steps, 1));
    Object.assign(this, { progress, isFollowing: false, isPlaying: false, lastStep: 0, soughtSeconds: null });
  }

  /** @param {number} step @param {number} seconds a time within it */
  seekEvent(step, seconds) {
    this.seek(step, 0);
    this.soughtSeconds = seconds;
  }

  async endRun() {
    this.isEnding = true;
    await api.endRun();
  }

  follow() {
    this.seek(this.run.steps);
    Object.assign(this, { isFollowing: true, isPlaying: true });
  }

  async togglePause() {
    if (this.controlsRun) {
      this.run.pace = await api.pace({ paused: !this.isPaused });
      return;
    }
    const isAtEnd = !this.isLive && this.step === this.run.steps && this.progress === 1;
    if (isAtEnd) this.seek(1, 0);
    Object.assign(this, { isPlaying: !this.isPlaying, isFollowing: false, lastStep: 0 });
  }

  async stepForward() {
    if (this.controlsRun) {
      this.run.pace = await api.step();
      return;
    }
    const lastStep = Math.max(this.lastStep + 1, this.step + Math.floor(this.progress));
    Object.assign(this, { isPlaying: false, isFollowing: false, lastStep: Math.min(lastStep, this.run.steps) });
  }

  /** @param {number} speed */
  async setSpeed(speed) {
    if (this.takesOrders) await api.pace({ speed });
    this.speed = speed;
  }

  /** @param {1 | -1} direction */
  seekChange(direction) {
    const steps = this.run.marks.filter((mark) => mark.event.event === "gesture").map((mark) => mark.step);
    const beyond = steps.filter((step) => Math.sign(step - this.step) === direction);
    if (beyond.length) this.seek(beyond[direction > 0 ? 0 : beyond.length - 1], 0);
  }

  seekViolation() {
    if (this.run.summary && this.run.summary.violation) this.seek(this.run.steps);
  }

  fetchAhead() {
    // The step before is wanted too, since a memory message may have set out in it.
    let missing = Math.max(this.step - 1, 1);
    while (this.snapshots.has(missing)) missing += 1;
    if (this.isFetching || missing > Math.min(this.run.steps, this.step + PREFETCH_STEPS / 2)) return;
    this.isFetching = true;
    api.snapshots(missing, PREFETCH_STEPS).then((snapshots) => {
      for (const snapshot of snapshots) this.snapshots.set(snapshot.step, snapshot);
      for (const step of this.snapshots.keys()) {
        if (Math.abs(step - this.step) > 2 * PREFETCH_STEPS) this.snapshots.delete(step);
      }
      this.isFetching = false;
    }, this.onError);
  }
}
