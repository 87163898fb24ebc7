// Follows one line of input with the data of each of s0.html, s1.html and so on. See tests/code/cases.rs.
// The script reads its data once, so each case gets a thread of its own.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Worker, isMainThread, parentPort, workerData } from "node:worker_threads";

/** @import { State } from "../../src/emit/html/script/supervisor.js" */

if (isMainThread) {
  for (const [number, walk] of readFileSync(0, "utf8").trimEnd().split("\n").entries()) {
    const worker = new Worker(new URL(import.meta.url), { workerData: { file: `s${number}.html`, walk } });
    process.stdout.write((await once(worker, "message"))[0]);
  }
} else {
  parentPort?.postMessage(await follow(workerData.file, workerData.walk.split(" ").map(Number)));
}

/**
 * @param {string} file
 * @param {number[]} walk
 */
async function follow(file, walk) {
  const textContent = /<script id="data"[^>]*>(.*?)<\/script>/s.exec(readFileSync(file, "utf8"))?.[1];
  Object.assign(globalThis, { document: { getElementById: () => ({ textContent }) } });
  const { EVENTS, TICK, outline } = await import("../../src/emit/html/script/data.js");
  const { eventsText, follow: read } = await import("../../src/emit/html/script/notation.js");
  const { Situation } = await import("../../src/emit/html/script/situation.js");
  const { move } = await import("../../src/emit/html/script/supervisor.js");
  const { idleTicks, stretches } = await import("../../src/emit/html/script/waiting.js");

  /** @param {State} start */
  function checkWaiting(start) {
    const enabled = (/** @type {State} */ state) => EVENTS.filter((event) => move(state, event));
    const idle = idleTicks(start);
    assert.equal(idle !== 0, move(start, TICK) !== null);
    for (let [single, ticks] = [start, 0]; ticks < 18; single = move(single, TICK) ?? single, ticks++) {
      if ([1, 3, 8, 17].includes(ticks)) assert.deepEqual([...stretches(start, ticks)].at(-1)?.state ?? start, single);
      if (ticks === Math.min(idle ?? 18, 18) - 1) assert.deepEqual(enabled(single), enabled(start));
    }
  }

  const lines = outline.events.map((event) => Buffer.from(event.name).toString("hex"));
  const { run } = read([], "");
  const waitedIn = new Set();
  for (const following of walk) {
    const situation = new Situation(run.now.state);
    const flags = EVENTS.map((event) => "100-"[Math.min(situation.reason(event), 3)]);
    const choice = EVENTS.findIndex((event) => outline.events[event].forcible && flags[event] === "1");
    lines.push([flags.join(""), Number(situation.mustForce), choice, situation.command ?? -1].join(" "));
    const key = JSON.stringify(run.now.state);
    if (outline.timed && !waitedIn.has(key)) checkWaiting(run.now.state);
    waitedIn.add(key);
    if (following < 0) run.cursor = 0;
    else assert.ok(run.take(following));
  }
  assert.deepEqual(read([], eventsText(run)).run.now.state, run.now.state);
  return `${lines.join("\n")}\n`;
}
