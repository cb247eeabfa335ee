// What the shared modules need of either kind of run, and of its page.

type XY = [number, number];

interface Pace { paused: boolean; speed: number; adjustable: boolean }
interface SummaryCore { outcome: string; violation: object | null; error: string | null; warning?: string | null; interrupted?: boolean }

interface RunCore {
  name: string;
  folder: string;
  seed: string;
  robots: number;
  diameter_m: number;
  events: number;
  pace: Pace | null;
  summary: SummaryCore | null;
}

/** `value` and `length` are in the player's own unit: steps or seconds. */
interface PlaybackBar { action: string; position: string; value: number; length: number; speeds: number[]; canPause: boolean; canSetSpeed: boolean }

interface PlayerCore {
  run: RunCore;
  isFollowing: boolean;
  speed: number;
  bar: PlaybackBar;
  /** Goes to a step or a time, and pauses. */
  seek(to: number): void;
  follow(): void;
  togglePause(): Promise<void>;
  setSpeed(speed: number): Promise<void>;
  endRun(): Promise<void>;
}

interface PageCore {
  camera: import("./camera.js").Camera;
  player: PlayerCore;
  inspector: { select(robot: number | null): void; cycle(direction: 1 | -1): void };
}
