// The shapes of the replies about the paper's swarm. docs/viewer.md and docs/run-folder.md explain them.

type Role = "default" | "holding" | "filling" | "draining" | "pass_back" | "change_robot" | "charging" | "courier" | "steered";
type Phase = "forming" | "flowing" | "notice" | "primary" | "hold" | "secondary" | "recovering";

interface Edit { kind: "add" | "remove"; box: XY }
/** One box, or with the kind "become" many. */
interface Change { kind?: string; box?: XY; added?: XY[]; removed?: XY[] }
interface Gesture extends Change { step: number | null }
interface EditCheck extends Edit { refusal: string | null }
interface InvolvedRobot { robot: number; step: number | null; change: number | null; role: Role | null; method_calls?: string[] }
interface Violation { kind: string; step: number; time_s: number; place: { x: number; y: number }; message: string; robots: InvolvedRobot[]; traceback?: string }
interface Figures { step: number; skew_ms: number | null; delivery: number | null; lowest_battery: number | null }
interface Sample extends Figures { time_s: number }
interface Mark { step: number; event: RunEvent }

interface Summary extends SummaryCore {
  violation: Violation | null;
  steps: number;
  changes: unknown[];
}

interface RunEvent extends Change {
  event: string;
  time_s: number;
  robot?: number | null;
  partner?: number | null;
  robots?: number[];
  change?: number;
  cause?: string;
  message?: string;
}

interface Drive { from: XY; to: XY; drive_ms: XY }
interface StationDrive extends Drive { robot: number }

interface Run extends RunCore {
  method: string;
  custom_method: boolean;
  takes_reshapes: boolean;
  protocol: "paper" | "guarded";
  step_s: number;
  edge_m: number;
  gate: { side: "west" | "north" | "east" | "south"; entry: XY; exit: XY };
  rail_rows: number;
  most_in_station: number;
  walls: { from: XY; to: XY; loss: number }[];
  bays: { stem: number; rows: number } | null;
  radio: { loss: number; latency_ms: number };
  gestures: Gesture[];
  gestures_made: number | null;
  is_ending: boolean;
  steps: number;
  marks: Mark[];
  can_end: boolean;
  warnings: string[];
  summary: Summary | null;
}

interface Snapshot extends Figures {
  from_s: number;
  to_s: number;
  phase: Phase;
  boxes: XY[];
  range_m: number;
  events: RunEvent[];
  lost_frames?: [number, number, number][];
  robots: {
    role: (Role | null)[];
    from: XY[];
    to: XY[];
    drive_ms: (XY | null)[];
    facing: number[];
    next: (XY | null)[];
    change: number[];
    remembered: number[];
    battery_percent: number[];
    clock_error_us: number[];
    looping: number[];
    blacked_out: number[];
    offer_leds?: string;
    parity_leds?: string;
    station_drives?: StationDrive[];
  };
}

// Types that only the page uses.

interface Pose { x: number; y: number; angle: number }

/** One instant of a run, ready to draw. */
interface Instant { run: Run; snapshot: Snapshot; previous?: Snapshot; seconds: number; poses: Pose[] }

interface PaperPage extends PageCore {
  player: import("./player.js").Player;
  editor: import("./editor.js").ShapeEditor;
  target: import("./target.js").TargetShape;
  inspector: import("./inspector.js").Inspector;
  log: import("./events.js").EventLog;
  samples: Sample[];
  /** Whether a fitted view has the station as well as the shape. */
  fitsStation: boolean;
}
