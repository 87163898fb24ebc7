// The page, as a person uses it.

import assert from "node:assert/strict";
import { test } from "node:test";

import { button, copied, example, model, open, page, press, text } from "./browser.js";
import { KETTLE, PUMPS } from "./models.js";

const [vehicle, pumps, kettle] = await Promise.all([example("vehicle"), PUMPS, KETTLE].map((it) => model(it)));
const TO_ZONE_4 = "tick leave_01 tick arrive_01 leave_14 tick arrive_14";

/** @param {string} run */
const vehicleAfter = (run) => open(`${vehicle.address}#run=${run.replaceAll(" ", "+")}`);
const lit = () => page.locator(".state.current text").allTextContents();
/** @param {string} name */
const flip = (name) => page.getByRole("switch", { name, exact: true }).click({ force: true });
const focused = () => page.evaluate(() => document.activeElement?.getAttribute("aria-label"));

/** @param {string} keys */
async function type(keys) {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
}

test("a run is clicked through, undone and redone", async () => {
  await open(vehicle.address);
  assert.deepEqual(await lit(), ["Z0"]);
  await press("leave_01");
  assert.match(await text("#why"), /too early by 1 tick/);
  await press("tick", "leave_01", "tick");
  assert.match(await text("#now"), /The plant has to move.*arrive_01/);
  await press("arrive_01");
  assert.match(await text("#why"), /^arrive_01 taken/);
  assert.deepEqual([await lit(), await text("#time")], [["Z1"], "2 ticks"]);
  assert.match(await text("#gauges"), /service met charge 8 ticks left/);
  assert.match(await text("#chart"), /Vehicle Z0 Road01 Z1/);
  await page.click("#undo");
  await page.click("#undo");
  assert.deepEqual([await lit(), await text("#time")], [["Road01"], "1 tick"]);
  await page.click("#redo");
  assert.equal(await copied("c"), "tick leave_01 tick");
  await page.locator("#chart").getByText("start").click();
  assert.deepEqual([await lit(), await text("#time")], [["Z0"], "0 ticks"]);
});

test("a refusal gives its reason and its rule, and changes nothing", async () => {
  await vehicleAfter(TO_ZONE_4);
  await press("leave_41");
  assert.match(await text("#why"), /refused.*break a requirement.*:51 require never Vehicle.Road34 or Vehicle.Road41;/);
  await press("leave_10");
  assert.match(await text("#why"), /The plant cannot do it now: Vehicle is in Z4/);
  assert.equal(await copied("c"), TO_ZONE_4);
  await press("tick", "tick");
  assert.match(await text("#now"), /A command is forced.*leave_43/);
  assert.match(await text("#why"), /miss a deadline.*require leave Vehicle.Z4 within 1 tick;/);
  assert.equal(await button("leave_43").getAttribute("aria-label"), "leave_43, forced");
  await press("leave_40");
  assert.match(await text("#why"), /refused.*a deadline or a rule could fail.*added by synthesis.*allow leave_40 when/);
});

test("an `only when` says which part fails, and a spec shows its text", async () => {
  await open(pumps.address);
  await flip("North.ready");
  await flip("North.ready");
  assert.match(await text("#why"), /at most once between two ticks/);
  await press("tick", "North.Pump.start");
  assert.match(await text("#why"), /in North require armed: Pump.start only when ready and may_run for 1 s;/);
  assert.match(await text("#why"), /holds: North.ready fails: level > 0 fails: for 1 s; so far 0 s/);
  await press("South.Pump.start");
  assert.match(
    await text("#why"),
    /The spec Turns refuses it: it is in NorthNext.*spec Turns \{ state NorthNext.*NorthNext; \} \}/,
  );
  await page.getByLabel("level", { exact: true }).selectOption("1");
  await press("tick", "tick", "North.Pump.start");
  assert.match(await text(".group:has([aria-label='North.Pump']) > summary"), /on running/);
});

test("a guard that fails is shown with the variables of its component", async () => {
  await open((await model(example("line"))).address);
  await press("tick", "M[2].start");
  assert.match(
    await text("#why"),
    /The spec B\[1\] refuses it: it is in \w+ with level = 0, where the edge says “.*level/,
  );
});

test("a link opens the same run, and `--events` takes the copied one", async () => {
  await vehicleAfter(`${TO_ZONE_4} tick`);
  await page.click("#share");
  await page.click("#copy-run");
  await page.getByText("Copied.").waitFor();
  const report = await vehicle.simulate("--events", await page.evaluate(() => navigator.clipboard.readText()));
  assert.deepEqual([report.enabled, report.must_force], [["leave_43"], true]);
  const link = await page.inputValue("#run-link");
  await open(link);
  assert.deepEqual([await lit(), await text("#time")], [["Z4"], "4 ticks"]);
  await type("u u");
  await page.reload();
  assert.deepEqual(await lit(), ["Road14"]);

  await open(vehicle.address);
  await type("s");
  await page.fill("#pasted", link.replace(vehicle.address, "file:///C:/Elsewhere/page.html"));
  await type("Enter");
  assert.deepEqual(await lit(), ["Z4"]);
});

test("a damaged link says what is wrong with it", async () => {
  await vehicleAfter(TO_ZONE_4);
  const link = await copied("l");
  /** @type {[string, RegExp, string][]} */
  const damages = [
    [link.replace(/\+tick\+arrive_14$/, ""), /cut short/, "Z0"],
    [`${vehicle.address}#%E0%A4%A`, /cut short or changed/, "Z0"],
    [link.replace("leave_14", "leave_99"), /no event “leave_99”/, "Z0"],
    [`${vehicle.address}#run=%60tick`, /backtick/, "Z0"],
    [link.replace("leave_14", "leave_43"), /stops early: leave_43 is not enabled/, "Z1"],
    [`${pumps.address}#start=stop%3Dmaybe+North.Pump%3DOff+South.Pump%3DOff&run=`, /no first value of “stop”/, "Off"],
    [`${kettle.address}#run=tick*3600000+heat+tick*7200000+boil+tick*${"9".repeat(400)}`, /too long/, "Cold"],
  ];
  for (const [address, message, activity] of damages) {
    await open(address);
    assert.match(await text("#fault"), message);
    assert.equal((await lit())[0], activity);
  }
});

test("a jump passes millions of ticks, and stops at each change", async () => {
  await open(kettle.address);
  const times = [];
  for (const keys of ["n", "n", "f n", "n", "f n"]) {
    await type(keys);
    times.push(await text("#time"));
  }
  assert.deepEqual(times, ["1:00.000", "1:00:00.000", "3:00:00.000", "4:00:00.000", "4:00:00.000"]);
  assert.match(await text("#toast"), /Nothing changes by waiting/);
  assert.equal(await copied("c"), "tick*3600000 heat tick*10800000 boil");
});

test("play issues what is forced and takes what is due, until it is paused", async () => {
  await open(kettle.address);
  await page.selectOption("#speed", { label: "10000×" });
  await page.click("#play");
  await page.locator(".activity", { hasText: "Hot" }).waitFor();
  await page.getByRole("button", { name: "Pause" }).click();
  assert.match(await copied("c"), /^tick\*3600000 heat tick\*10800000 boil( tick\*\d+)?$/);
  assert.equal(await text("#play"), "Play");
});

test("the first state is chosen among those that are kept", async () => {
  await open(pumps.address);
  await page.click("#first");
  const choose = (/** @type {string} */ name, /** @type {string} */ label) =>
    page.locator("dialog").getByRole("combobox", { name, exact: true }).selectOption({ label });
  await choose("North.Pump", "Cold");
  assert.match(await text("#start-note"), /no such first state/);
  assert.ok(await page.isDisabled("#start-there"));
  await choose("North.Pump", "Hot");
  await choose("stop", "true");
  await page.click("#start-there");
  await open(await copied("l"));
  assert.match(await text("#now"), /A command is forced.*North.Pump.halt/);

  const doomed = await model(`untimed; event go; plant P { var n: 0..1 = any;
    activity A initial marked { go when n == 1 -> Trap; } activity Trap {} }`);
  await open(doomed.address);
  await page.click("#first");
  await choose("P.n", "1");
  assert.match(await text("#start-note"), /drops that first state/);
});

test("groups fold, and the search opens them", async () => {
  await open(pumps.address);
  await type("g");
  await page.locator(".digest", { hasText: "Off" }).first().waitFor();
  assert.equal(await button("South.Pump.start").count(), 0);
  await type("/");
  await page.keyboard.type("south start");
  assert.deepEqual([await button("South.Pump.start").count(), await button("North.Pump.start").count()], [1, 0]);
  assert.match(await text("#requirement-count"), /^2 of 6$/);
  await type("Enter");
  assert.equal(await focused(), "South.Pump.start, in 500 ms");
  await type("/ Escape");
  assert.equal(await button("North.Pump.start").count(), 1);
});

test("the keyboard alone takes events, and has a help", async () => {
  await open(vehicle.address);
  await type("t ArrowDown");
  assert.equal(await focused(), "leave_01, enabled");
  assert.equal(
    await page.evaluate(() => getComputedStyle(document.activeElement ?? document.body).outlineStyle),
    "solid",
  );
  await type("Enter t ArrowRight Space Tab");
  assert.match((await focused()) ?? "", /^leave_10,/);
  assert.equal(await copied("c"), "tick leave_01 tick arrive_01");
  await type("?");
  assert.match(await text("#help-dialog"), /U Undo/);
  await type("u Escape");
  assert.deepEqual(await lit(), ["Z1"]);
});

test("it is light or dark as the system is, or as it is told", async () => {
  const isDark = () => page.evaluate(() => /^rgb\(\d\d,/.test(getComputedStyle(document.body).backgroundColor));
  await page.emulateMedia({ colorScheme: "dark" });
  await open(vehicle.address);
  assert.equal(await isDark(), true);
  await type("d");
  assert.equal(await isDark(), false);
  await page.emulateMedia({ colorScheme: "light" });
});

test("a component that is too large to draw lists its ways on", async () => {
  const ring = Array.from(
    { length: 80 },
    (_, n) => `activity A${n} ${n ? "" : "initial marked"} { go -> A${(n + 1) % 80}; }`,
  );
  await open((await model(`untimed; event go; plant Ring { ${ring.join("\n")} }`)).address);
  await press("go");
  assert.match(await text(".card"), /Ring A1 With 80 states and 80 edges it is too large to draw. From here: go → A2/);
  assert.equal(await text("#time"), "1 step");
});

test("names with markup and quotes are shown as text", async () => {
  const names = [
    "</script><b id=x>",
    "<!-- <script>",
    `"a" 'b' &amp; \\ {data}`,
    "<img src=x onerror=alert(1)>",
    "a`b #c",
    "tick*2",
  ];
  const [plant, activity, rule, first, second, third] = names.map((name) => `\`${name.replaceAll("`", "``")}\``);
  const source = `
    event ${first}, ${second}, ${third}, ${plant.replace("x", "y")} in [1, inf] prohibitible;
    plant ${plant} {
        activity ${activity} initial marked { ${first} -> B; ${plant.replace("x", "y")}; }
        activity B marked { ${second} -> ${activity}; ${third}; }
    }
    require ${rule}: ${plant.replace("x", "y")} only when ${plant}.B;`;
  const { address, simulate } = await model(source, [], "<i>&lt;.tdes");
  await open(address);
  assert.deepEqual([await text("h1"), await text(".card h2"), await lit()], ["<i>&lt;.tdes", names[0], [names[1]]]);
  await press("tick", names[0].replace("x", "y"));
  assert.ok((await text("#why")).includes(`require ${rule}:`));
  await press(names[3], "tick", "tick", names[5], names[4]);
  const trace = [
    ["tick", 1],
    [names[3], 1],
    ["tick", 2],
    [names[5], 1],
    [names[4], 1],
  ];
  const run = await copied("c");
  assert.deepEqual((await simulate("--events", run)).compact_trace.map(Object.values), trace);
  await open(await copied("l"));
  assert.equal(await copied("c"), run);
  assert.deepEqual([await page.locator("#x, #y, img, i").count(), await page.locator("script").count()], [0, 2]);
});
