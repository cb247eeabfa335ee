// The gate and the charging station.

import { explain } from "./legend.js";
import { fill, stroke, traceArrow, traceLine } from "./pen.js";

/** @type {Record<Run["gate"]["side"], XY>} */
const OUTWARDS = { west: [-1, 0], north: [0, 1], east: [1, 0], south: [0, -1] };
/** Rows of the rail, nearest the gate, that have no charger. */
const APPROACH_ROWS = 2;
/** Fitting more rows than this would shrink the shape to a dot. */
const MOST_ROWS_FITTED = 100;

/** @param {Run} run @param {number} row @param {number} across from the exit's lane at 0 to the entry's at 1 @returns {XY} */
function place({ gate: { side, entry, exit } }, row, across) {
  const [dx, dy] = OUTWARDS[side];
  return [exit[0] + (entry[0] - exit[0]) * across + dx * row, exit[1] + (entry[1] - exit[1]) * across + dy * row];
}

/**
 * The rows in use. The count seldom changes, so that a fitted view keeps still.
 * @param {Instant} instant
 */
function rowsInUse({ run, snapshot }) {
  const { gate: { side, exit }, bays, rail_rows, most_in_station } = run;
  const [dx, dy] = OUTWARDS[side];
  const planned = bays ? bays.rows : snapshot.phase === "forming" ? rail_rows : Math.ceil(most_in_station / 2);
  const rows = snapshot.robots.to.map(([x, y]) => Math.round((x - exit[0]) * dx + (y - exit[1]) * dy));
  const isInLane = (/** @type {XY} */ [x, y]) => Math.abs((x - exit[0]) * dy - (y - exit[1]) * dx) < 2.5;
  return rows.reduce((most, row, robot) => (row > most && isInLane(snapshot.robots.to[robot]) ? row : most), Math.max(planned, APPROACH_ROWS));
}

/** @param {Instant} instant @returns {XY[]} the station's far corners, in nodes */
export function stationCorners(instant) {
  return [-1.5, 1.5].map((across) => place(instant.run, Math.min(rowsInUse(instant), MOST_ROWS_FITTED) + 0.5, across));
}

/** @param {CanvasRenderingContext2D} context @param {Instant} instant */
export function drawStation(context, instant) {
  const { run } = instant;
  const at = (/** @type {number} */ row, /** @type {number} */ across) => place(run, row, across);
  /** @param {XY} rows @param {XY} lanes */
  function traceCharger([first, last], [left, right]) {
    traceLine(context, [at(first, left), at(first, right), at(last, right), at(last, left)]);
    if (last > first) explain("charger");
  }
  const far = rowsInUse(instant) + 0.5;
  if (run.bays) for (let row = run.bays.stem + 1; row < far; row++) traceCharger([row - 0.44, row + 0.44], [-1.46, -0.54]);
  else traceCharger([APPROACH_ROWS + 0.5, far], [-0.46, 1.46]);
  fill(context, "rail");
  for (const edge of [-0.46, 1.46]) traceLine(context, [at(0.5, edge), at(far, edge)]);
  stroke(context, "grid", 0.05);

  traceArrow(context, at(0.7, -0.85), at(1.5, -0.85), 0.28);
  traceArrow(context, at(1.5, 1.85), at(0.7, 1.85), 0.28);
  stroke(context, "quiet", 0.06);
  explain("gate");
}
