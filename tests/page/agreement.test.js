// A wrong page is a wrong supervisor. Along seeded random runs of `tdes simulate`, the page must show what that reports.

import assert from "node:assert/strict";
import { test } from "node:test";

import { copied, example, model, open, page, text } from "./browser.js";
import { BLINKER, KETTLE, PUMPS, WIDE } from "./models.js";

/** @import { Outline } from "../../src/emit/html/script/data.js" */

/** With one seed, each of these runs begins with those before it. */
const LENGTHS = [0, 1, 2, 3, 5, 8, 13, 21, 34];

/** @type {[name: string, text: string, flags: string, start?: string][]} */
const CASES = [
  ["the vehicle", example("vehicle"), "--engine explicit"],
  ["the vehicle", example("vehicle"), "--engine zones --policy eager"],
  ["the level crossing", example("level_crossing"), "--engine zones"],
  ["the shared tool", example("shared_tool"), "--engine explicit --sufficient"],
  ["the task set", example("task_set"), "--engine symbolic"],
  ["the pumps", PUMPS, "--engine symbolic", "stop=false North.Pump=Hot South.Pump=Off"],
  ["the kettle", KETTLE.replace("1 ms", "100 ms"), "--engine zones"],
  ["guards past 2^53", WIDE, "--engine explicit"],
  ["the blinker", BLINKER, "--engine explicit"],
];

for (const [seed, [name, source, flags, start]] of CASES.entries()) {
  test(`${name}, with ${flags}`, async () => {
    const { address, simulate } = await model(source, flags.split(" "));
    const common = [`--seed=${seed}`, "--waits", `--start=${start ?? ""}`];
    const reports = await Promise.all(LENGTHS.map((length) => simulate(`--random=${length}`, ...common)));
    await open(address);
    assert.equal((await text("#subtitle")).includes("in turn"), flags.includes("--sufficient"));
    for (const report of reports) {
      const run = report.compact_trace.map(({ event, times }) => `${event}*${times}`).join(" ");
      assert.deepEqual(
        await page.evaluate(shownAt, `#${new URLSearchParams({ start: report.start ?? "", run })}`),
        {
          fault: "",
          enabled: report.enabled,
          mustForce: report.must_force,
          command: report.next_command,
        },
        `after ${run}`,
      );
    }

    // And the other way round: the page plays, and `simulate` follows.
    await page.evaluate(seedRandom, seed + 1);
    await page.keyboard.press("0");
    await page.keyboard.press("r");
    const report = await simulate(`--events=${await copied("c")}`, `--start=${reports[0].start ?? ""}`);
    assert.ok(report.compact_trace.length > 2);
    assert.deepEqual((await page.evaluate(shownAt, null)).enabled, report.enabled);
  });
}

/**
 * Runs in the page, and reads only what a person sees.
 * @param {string | null} fragment
 */
async function shownAt(fragment) {
  if (fragment !== null && location.hash !== fragment) {
    await new Promise((resolve) => {
      addEventListener("hashchange", resolve, { once: true });
      location.hash = fragment;
    });
  }
  const find = (/** @type {string} */ selector) => /** @type {HTMLElement | null} */ (document.querySelector(selector));
  /** @type {Outline} */
  const { events, inputs } = JSON.parse(find("#data")?.textContent ?? "").outline;
  const isEnabled = (/** @type {number} */ event) => {
    const input = inputs.find((it) => it.changes.includes(event));
    const control = find(`:is(header, main) button[data-event="${event}"]`);
    const field = /** @type {HTMLSelectElement | null} */ (find(`[data-changes="${input?.changes[0]}"]`));
    const option = field?.options[event - (input?.changes[0] ?? 0)];
    return (option ?? control)?.getAttribute("aria-disabled") === "false";
  };
  const mustForce = find("#now")?.dataset.status === "forced";
  const advised = /would issue (.*) now/.exec(find("#now")?.innerText ?? "")?.[1];
  return {
    fault: find("#fault-text")?.textContent,
    enabled: events.filter((_, event) => isEnabled(event)).map((event) => event.name),
    mustForce,
    command: (mustForce && !advised ? find("#now .event .name")?.textContent : advised) ?? null,
  };
}

/**
 * Runs in the page.
 * @param {number} seed
 */
function seedRandom(seed) {
  Math.random = () => (seed = (seed * 48271 + 1e9) % 2147483647) / 2147483647;
}
