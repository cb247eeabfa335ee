// The page of a program's run, in a real browser, on a made-up folder. SCULPT names the binary.

import assert from "node:assert/strict";
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";

import { setUp, TIMEOUT } from "./setup.mjs";

const TRACEBACK = 'Traceback (most recent call last):\n  File "usr_code.py", line 9, in usr\nKeyError: <b>2</b>\n';

/** Robot 0 stands at the origin, and robot 1 circles it until its program fails at 40 s. */
function record(folder) {
  mkdirSync(join(folder, "robots/0"), { recursive: true });
  const write = (name, lines) => writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  const floor = { min_x_m: -1.2, max_x_m: 1, min_y_m: -1.4, max_y_m: 2.35, walls: false };
  const setup = { name: "<i>orbit", seed: 1, profile: "testbed", robots: 2, ids: [7, 8], duration_s: 60, diameter_m: 0.11, range_m: 1, floor };
  const poses = Array.from({ length: 601 }, (_, tick) => {
    const angle = Math.min(tick, 400) / 100;
    return `${tick / 10},0,0,0,0,100,0,0\n${tick / 10},1,${Math.cos(angle) / 2},${Math.sin(angle) / 2},${angle + 1.57},0,100,0`;
  });
  const events = [
    { time_s: 12, event: "contact", robots: [0, 1], x_m: 0, y_m: 0 },
    { time_s: 40, event: "failed", robot: 1, message: TRACEBACK },
  ];
  const violation = { kind: "program_failed", robot: 1, time_s: 40, message: TRACEBACK };
  write("setup.json", [JSON.stringify(setup)]);
  write("poses.csv", ["time_s,robot,x_m,y_m,theta_rad,red,green,blue", ...poses]);
  write("events.jsonl", events.map((event) => JSON.stringify(event)));
  write("traffic.csv", ["time_s,sent,delivered,lost,contacts", "30,300,270,30,1", "60,500,400,100,1"]);
  write("robots/0/output.txt", ["<script>hello</script>"]);
  return () => write("summary.json", [JSON.stringify({ outcome: "fail", violation, sim_seconds: 60, radio: { lost_by_cause: {} }, programs: [] })]);
}

test("a failed program opens at its failure, and can be explored", TIMEOUT, async (context) => {
  const { cwd, page, serve } = await setUp(context);
  const finish = record(join(cwd, "run"));
  finish();
  await serve("view", "run");
  await page.waitForText("name", /^<i>orbit$/);
  await page.waitForText("result", /Robot 1's program failed at 40 s[^]*KeyError: <b>2<.b>/);
  await page.waitForText("position", /^40.0 s of 60 s/);
  await page.waitForText("traceback", /line 9/);
  await page.waitForText("robot-state", /failed at 40.0 s/);
  await page.waitForText("robot-place", /x -0.327 m/);

  await page.drag(await page.pixel([0, 0]));
  await page.waitForText("output", /<script>hello/);
  await page.waitForText("robot-name", /0 · id 7/i);
  await page.drag(await page.along("log-note").then(([x, y]) => [x, y + 22]));
  await page.waitForText("position", /^12.0 s/);
  await page.waitForText("delivered_per_s", /^9$/);
  await page.press("ArrowRight");
  await page.waitForText("position", /^13.0 s/);
  await page.press("]");
  await page.waitForText("position", /^40.0 s/);
  await page.press("End");
  await page.waitForText("play", /Replay/);
  await page.drag(await page.along("play"));
  await page.waitForText("position", /^\d\.[1-9]/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("the verdict appears when a run in view ends", TIMEOUT, async (context) => {
  const { cwd, page, serve } = await setUp(context);
  const finish = record(join(cwd, "run"));
  await serve("view", "run");
  await page.waitForText("state", /unfinished/);
  finish();
  await page.waitForText("folder", /^Run folder: run$/);
  await page.waitForText("position", /^40.0 s/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("the verdict waits for the score, which a requirement may fail", TIMEOUT, async (context) => {
  const { cwd, page, serve } = await setUp(context);
  record(join(cwd, "run"));
  const summarise = (verdict) => {
    writeFileSync(join(cwd, "draft"), JSON.stringify({ ...verdict, sim_seconds: 60, radio: { lost_by_cause: {} }, programs: [] }));
    renameSync(join(cwd, "draft"), join(cwd, "run/summary.json"));
  };
  summarise({ outcome: "pass", is_being_scored: true });
  await serve("view", "run");
  await page.waitForText("state", /unfinished/);
  summarise({ outcome: "fail", violation: { kind: "requirement", robot: null, time_s: 60, message: "leaders is 2" } });
  await page.waitForText("result", /did not meet its requirements[^]*leaders is 2/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});
