// Steering a live swarm from the page: the queue, a drawn shape, and faults. SCULPT names the binary.

import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";

import { centre, setUp, TIMEOUT } from "./setup.mjs";

const FORMED = "shape.map = 'E#'\nswarm.start = 'formed'";

async function watch(context, scenario, speed = "60") {
  const site = await setUp(context);
  writeFileSync(join(site.cwd, "swarm.toml"), scenario);
  const server = await site.serve("run", "swarm.toml", "--engine", "sim", "--watch", "--speed", speed, "--out", "live");
  await site.page.waitForText("moment", /box/);
  return { ...site, server };
}

test("the queue is numbered, says what it waits for, and can be cancelled", TIMEOUT, async (context) => {
  const { page, summary } = await watch(context, `gesture = [{ add = [2, 0], step = 900000 }, { remove = [2, 0] }]\n${FORMED}`);
  await page.waitForText("prompt", /Click a box/);
  await page.waitForText("queue-note", /2 gestures in the queue. The first waits for step 900000/);
  await page.hover(await page.pixel(centre(0, 1)));
  await page.waitForText("tip", /Click to add \[0, 1\]\s+It will wait for 2 gestures/);
  await page.drag(await page.pixel(centre(0, 1)));
  await page.waitForText("queue", /1\s+add box \[2, 0\][^]*2\s+remove box \[2, 0\][^]*3\s+add box \[0, 1\]/);
  const colours = await page.evaluate(`[...document.querySelectorAll("#queue li")].map((row) => row.className)`);
  assert.deepEqual(colours, ["filling", "draining", "filling"]);

  await page.click("#queue li:nth-child(2) button");
  await page.waitForText("queue", /2\s+add box \[0, 1\]/);
  await page.click("#queue li:nth-child(1) button");
  await page.waitForText("moment", /^3 boxes/);
  await page.waitForText("queue-note", /empty. A click is answered at once/);
  await page.click("#end");
  await page.waitForText("headline", /^Passed: 1 change/);
  assert.deepEqual(summary("live").changes.map((change) => change.box), [[0, 1]]);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("a custom method is sculpted by hand even after its file is edited, and its exception is shown", TIMEOUT, async (context) => {
  const { cwd, page, serve } = await setUp(context);
  writeFileSync(join(cwd, "swarm.toml"), `method = 'mine.py'\n${FORMED}`);
  writeFileSync(join(cwd, "mine.py"), `from sculpt import Method
class Mine(Method):
    def start(self, robot):
        assert robot.change.is_addition, "<b>no removals</b>"`);
  await serve("run", "swarm.toml", "--engine", "sim", "--watch", "--speed", "60", "--out", "live");
  await page.waitForText("prompt", /Click a box/);
  writeFileSync(join(cwd, "mine.py"), "this is not Python");
  await page.drag(await page.pixel(centre(2, 0)));
  await page.waitForText("phase", /^Adding box \[2, 0\]: the method is at work$/);
  await page.waitForText("log", /change 1 is complete/);
  await page.drag(await page.pixel(centre(2, 0)));
  await page.waitForText("headline", /failed: AssertionError: <b>no removals<\/b>/);
  await page.waitForText("cause", /File "mine.py", line 4[^]*took over/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("the swarm becomes a shape that is drawn", TIMEOUT, async (context) => {
  const { page, summary } = await watch(context, FORMED);
  await page.click("#draw");
  await page.waitForText("target-note", /the shape already/);
  await page.drag(await page.pixel(centre(-1, 1)));
  await page.waitForText("target-note", /\[-1, 1\]/);
  await page.drag(await page.pixel(centre(0, 1)));
  await page.drag(await page.pixel(centre(1, 0)));
  await page.waitForText("target-note", /^3 gestures: 2 to add and 1 to remove/);
  await page.click("#become");
  await page.waitForText("log", /change 3 is complete/);
  await page.click("#end");
  await page.waitForText("headline", /^Passed/);
  assert.deepEqual(summary("live").changes.map(({ kind, box }) => `${kind} ${box}`), ["remove 1,0", "add 0,1", "add -1,1"]);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("by replan, a stroke and the clicks that wait with it become one target", TIMEOUT, async (context) => {
  const { cwd, page, run, summary } = await watch(context, `method = 'replan'\nswarm.robots = 26\n${FORMED}`);
  await page.click("#play");
  await page.waitForText("queue-note", /press Play/);
  await page.drag(await page.pixel(centre(0, 1)), await page.pixel(centre(2, 1)));
  await page.waitForText("queue", /^1\s+new shape, 3 to add and 0 to remove/);
  await page.drag(await page.pixel(centre(1, 0)));
  await page.drag(await page.pixel(centre(-1, 1)));
  await page.waitForText("queue", /^1\s+new shape, 4 to add and 1 to remove\s+Cancel$/);
  await page.drag(await page.pixel(centre(-1, 0)));
  await page.drag(await page.pixel(centre(1, 0)));
  await page.waitForText("toast", /Too few robots[^]*remove a box first/);
  await page.click("#play");
  await page.waitForText("phase", /^Taking a new shape: trains/);
  await page.waitForText("log", /change 1 is complete/);
  await page.click("#end");
  await page.waitForText("headline", /^Passed: 1 change/);
  const [{ kind, added, removed }] = summary("live").changes;
  assert.deepEqual([kind, added.length, removed], ["become", 5, [[1, 0]]]);
  assert.equal(run(join(cwd, "live", "scenario.toml"), "--out", "again"), 0);
  assert.equal(summary("again").digest, summary("live").digest);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("the queue shows fast clicks before the server has answered, and keeps their order", TIMEOUT, async (context) => {
  const { page } = await watch(context, `gesture = [{ add = [2, 0], step = 900000 }]\nswarm.robots = 60\n${FORMED}`);
  await page.waitForText("queue", /add box \[2, 0\]/);
  await page.evaluate(`{
    const [send, held] = [fetch, new Promise((release) => (window.release = release))];
    window.fetch = (route, options) => (route === "api/stroke" ? held.then(() => send(route, options)) : send(route, options));
  }`);
  for (const box of [[0, 1], [1, 1], [2, 1], [2, 1]]) await page.drag(await page.pixel(centre(...box)));
  const rows = /2\s+add box \[0, 1\][^]*3\s+add box \[1, 1\][^]*4\s+add box \[2, 1\][^]*5\s+remove box \[2, 1\]\s+Cancel$/;
  await page.waitForText("queue", rows);
  await page.evaluate("release()");
  await page.waitUntil(`document.querySelectorAll("#queue button:enabled").length === 5`);
  await page.waitForText("queue", rows);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("the controls warn of what they will do, stay in view, and forget a corrected error", TIMEOUT, async (context) => {
  const { page } = await watch(context, FORMED);
  await page.waitForText("about", /paper protocol/);
  await page.waitForText("radio-warning", /latency[^]*can fail the run[^]*protocol=guarded/);
  await page.press("n");
  await page.waitForText("crash-warning", /fails the run[^]*protocol=guarded/);
  const outOfView = await page.evaluate(`[...document.querySelectorAll("button, input, select")]
    .filter((control) => control.offsetParent && control.getBoundingClientRect().bottom > innerHeight).map((control) => control.id)`);
  assert.deepEqual(outOfView, []);

  // Long timers never fire, so that only the correction can clear the error.
  await page.evaluate("{ const start = setTimeout; window.setTimeout = (action, ms) => (ms > 1000 ? 0 : start(action, ms)); }");
  await page.enter("loss", "200");
  await page.waitForText("toast", /100/);
  await page.enter("loss", "2");
  await page.waitUntil(`document.getElementById("toast").hidden`);
  assert.deepEqual(page.errors, []);
});

test("a crashed robot stays the one that is selected", TIMEOUT, async (context) => {
  const { page } = await watch(context, `protocol = 'guarded'\n${FORMED}`);
  await page.waitForText("about", /guarded protocol/);
  await page.press("n");
  await page.waitForText("legend", /selected robot and its radio range/);
  await page.waitForText("crash-warning", /guarded swarm closes the gap/);
  await page.click("#crash-robot");
  await page.waitForText("robot-facts", /crashed in step \d+/);
  const [legend] = await page.waitForText("legend", /[^]*crashed here[^]*/);
  assert.doesNotMatch(legend, /radio range/);
  await page.waitForText("robot-name", /robot 0/i);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("a lost server is reported", TIMEOUT, async (context) => {
  const { page, server } = await watch(context, FORMED);
  server.kill("SIGKILL");
  await once(server, "exit");
  await page.waitForText("state", /disconnected/);
  await page.waitForText("toast", /sculpt view/);
  assert.deepEqual(page.errors, []);
});

test("an addition that leaves too few robots to reach a charger is warned of", TIMEOUT, async (context) => {
  const { page } = await watch(context, `battery.endurance = '900h'\nswarm.robots = 14\n${FORMED}`);
  assert.equal(await page.evaluate(`document.getElementById("warnings").hidden`), true);
  await page.drag(await page.pixel(centre(2, 0)));
  await page.waitForText("warnings", /batteries cannot last: after gesture 1/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});
