// What a replay shows of the two methods, the radio and a robot. SCULPT names the binary.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";

import { setUp, TIMEOUT } from "./setup.mjs";

test("each method is seen at work, under a heading that names the box", TIMEOUT, async (context) => {
  const { page, serve, run } = await setUp(context);
  assert.equal(run("paper-addition", "--set", "method=communication", "--out", "message"), 0);
  await serve("view", "message");
  await page.click("#log button", /memory message/);
  await page.waitForText("phase", /^Adding box \[1, 0\]: the memory message$/);
  const [first] = await page.waitForText("legend", /[^]*memory message[^]*/);
  assert.doesNotMatch(first, /pass|swap|courier|wall|click/);

  assert.equal(run("paper-addition", "--set", "method=movement", "--out", "movement"), 0);
  await serve("view", "movement");
  await page.waitForText("about", /movement method/);
  await page.click("#log button", /swap destinations/);
  await page.waitForText("phase", /^Adding box \[1, 0\]: robot \d+ drives the new path$/);
  const [second] = await page.waitForText("legend", /[^]*swap destinations[^]*passed back[^]*/);
  assert.doesNotMatch(second, /memory message/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("walls, links, lost frames and a robot's trail are drawn, and the plots lead to a time", TIMEOUT, async (context) => {
  const { cwd, page, serve, run } = await setUp(context);
  const wall = "wall = [{ from = [1.5, -1.5], to = [1.5, 2.5], loss = '50%' }]";
  writeFileSync(join(cwd, "wall.toml"), `steps = 40\n${wall}\nshape.map = 'E#'\nswarm.start = 'formed'`);
  assert.equal(run("wall.toml", "--out", "run"), 0);
  await serve("view", "run");
  await page.waitForText("legend", /wall[^]*frames lost/);
  await page.press("r");
  await page.waitForText("legend", /within radio range/);
  await page.press("l");
  await page.waitUntil(`!document.getElementById("legend").innerText.includes("frames lost")`);

  const height = () => page.evaluate(`document.getElementById("delivery").clientHeight`);
  const small = await height();
  await page.click("#delivery-enlarge");
  assert.ok((await height()) > 3 * small);
  await page.drag(await page.along("delivery", 0.995));
  await page.waitForText("position", /^step 40 of/);
  await page.press("Escape");
  assert.equal(await height(), small);

  // The shape's far corner, which is some way along the path.
  await page.waitForText("moment", /· 5\d\d\.\d s/);
  await page.redrawn();
  await page.drag(await page.pixel([3, 0]));
  await page.waitForText("robot-facts", /memory\s+\d nodes; route inferred[^]*frames lost\s+\d+ outgoing/);
  await page.waitForText("legend", /route it remembers \(inferred\)/);
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("Fit shows every robot, and a run that did not count lost frames says so", TIMEOUT, async (context) => {
  const { cwd, page, serve, run } = await setUp(context);
  assert.equal(run("holes", "--set", "gesture=[]", "--out", "run"), 0);
  const replay = join(cwd, "run/frames.jsonl");
  const snapshots = readFileSync(replay, "utf8").trim().split("\n").map((line) => JSON.parse(line));
  writeFileSync(replay, snapshots.map((snapshot) => `${JSON.stringify({ ...snapshot, lost_frames: undefined })}\n`).join(""));
  await serve("view", "run");
  await page.click("#log button", /shape is full/);
  await page.press("n");
  await page.waitForText("robot-facts", /frames lost\s+not recorded/);

  const [, step] = await page.waitForText("position", /^step (\d+)/);
  await page.waitForText("phase", /the shape/);
  const [[left, top], [right, bottom]] = await page.evaluate(
    `(({ left, top, right, bottom }) => [[left, top], [right, bottom]])(document.getElementById("floor").getBoundingClientRect())`,
  );
  for (const node of snapshots[step - 1].robots.to) {
    const [x, y] = await page.pixel(node);
    assert.ok(left < x && x < right && top < y && y < bottom, `${node} is out of view`);
  }
  assert.deepEqual([...page.errors, ...page.consoleErrors], []);
});

test("a robot can be chosen before the first frame has arrived", TIMEOUT, async (context) => {
  const { page, serve, run } = await setUp(context);
  assert.equal(run("paper-addition", "--out", "run"), 0);
  await page.send("Page.enable");
  const source = `{
    const [fetchNow, released] = [fetch, new Promise((release) => (window.releaseFrames = release))];
    window.fetch = (url, options) => (url.includes("frames") ? released : Promise.resolve()).then(() => fetchNow(url, options));
  }`;
  await page.send("Page.addScriptToEvaluateOnNewDocument", { source });
  await serve("view", "run");
  await page.waitForText("log", /change 1/);
  await page.press("n");
  await page.evaluate("releaseFrames()");
  await page.waitForText("moment", /boxes/);
  assert.equal(await page.evaluate(`document.getElementById("robot-name").textContent`), "Robot 0");
});
