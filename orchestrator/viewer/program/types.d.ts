// The shapes of the replies about a program's run. docs/viewer.md explains them.

/** x and y in metres, the heading in radians, the LED, and whether the robot has crashed. */
type RobotPose = [number, number, number, number[], boolean];
type Poses = (RobotPose | null)[];
interface PoseSnapshot { time_s: number; poses: Poses }
interface TrafficInterval { time_s: number; sent_per_s: number; delivered_per_s: number; lost_per_s: number; contacts: number }
interface RobotOutput { output: string; bytes_left_out: number; files: string[]; traceback: string | null }

interface ProgramEvent {
  time_s: number;
  event: string;
  robot: number | null;
  robots: number[] | null;
  x_m: number | null;
  y_m: number | null;
  kind: string | null;
}

interface ProgramSummary extends SummaryCore {
  violation: { kind: string; robot: number | null; time_s: number; message: string } | null;
  sim_seconds: number;
  score: Record<string, number | null> | null;
}

interface ProgramRun extends RunCore {
  profile: string;
  ids: number[];
  duration_s: number;
  range_m: number;
  floor: { min_x_m: number; max_x_m: number; min_y_m: number; max_y_m: number; walls: boolean };
  view: [XY, XY];
  end_s: number | null;
  summary: ProgramSummary | null;
}

interface ProgramPage extends PageCore {
  player: import("./player.js").Player;
  inspector: import("./inspector.js").Inspector;
  log: import("./events.js").EventLog;
  poses: import("./poses.js").PoseWindow;
  /** A longer window, and so a coarser one. */
  trails: import("./poses.js").PoseWindow;
  traffic: TrafficInterval[];
}
