// Pages of the real tdes, opened from their files in headless Chromium.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, afterEach } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";

import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const TDES = process.env.TDES ?? join(ROOT, "target/debug/tdes");
/** In milliseconds. It only ends a test that would hang. */
const PATIENCE = 60_000;

const executablePath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find((path) => existsSync(path));
assert.ok(executablePath, "the tests of the page need chromium on the PATH");

const folder = mkdtempSync(join(tmpdir(), "tdes pages "));
// Chromium does not start as root with its sandbox.
const chromiumSandbox = process.getuid?.() !== 0;
const browser = await chromium.launch({ executablePath, chromiumSandbox, args: ["--disable-gpu", "--disable-quic"] });
const context = await browser.newContext({ offline: true, permissions: ["clipboard-read", "clipboard-write"] });
context.setDefaultTimeout(PATIENCE);
/** The one tab that all tests use. */
export const page = await context.newPage();
/** @type {string[]} What no page may ever do. */
const mishaps = [];
let made = 0;

page.on("pageerror", (error) => mishaps.push(error.stack ?? error.message));
page.on("console", (message) => mishaps.push(message.text()));
page.on("request", (request) => /^(file|data):/.test(request.url()) || mishaps.push(request.url()));

afterEach(() => assert.deepEqual(mishaps.splice(0), []));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string} name */
export function example(name) {
  return readFileSync(join(ROOT, "examples", `${name}.tdes`), "utf8");
}

/**
 * Writes the model and its page.
 * @param {string} text
 * @param {string[]} [flags] For both `synth` and `simulate`.
 * @param {string} [name]
 */
export async function model(text, flags = [], name = `model${++made}.tdes`) {
  const [source, file] = [join(folder, name), join(folder, `page${++made}.html`)];
  const tdes = (/** @type {string[]} */ ...words) =>
    promisify(execFile)(TDES, [...words, ...flags], { maxBuffer: 1e9 });
  writeFileSync(source, text);
  await tdes("synth", source, "--no-count", "-o", file);
  return {
    address: pathToFileURL(file).href,
    /**
     * @param {string[]} words
     * @returns {Promise<Simulation>}
     */
    simulate: async (...words) => JSON.parse((await tdes("simulate", source, "--json", ...words)).stdout),
  };
}

/**
 * @typedef {object} Simulation
 * @property {string} [start]
 * @property {string[]} enabled
 * @property {boolean} must_force
 * @property {string | null} next_command
 * @property {{ event: string, times: number }[]} compact_trace
 */

/**
 * Loads the page anew, even where only the fragment differs.
 * @param {string} address
 */
export async function open(address) {
  await page.goto("about:blank");
  await page.goto(address);
}

/**
 * The button on a card.
 * @param {string} event
 */
export function button(event) {
  return page.locator("#board").getByRole("button", { name: `${event},` });
}

/**
 * Clicks as a person does. Playwright would wait for a refused event to become enabled.
 * @param {string[]} events
 */
export async function press(...events) {
  for (const event of events) await (event === "tick" ? page.locator("#tick") : button(event)).click({ force: true });
}

/** @param {string} selector */
export async function text(selector) {
  return (await page.locator(selector).innerText()).replace(/\s+/g, " ");
}

/** @param {string} key That of the run, or that of the link. */
export async function copied(key) {
  await page.evaluate(() => navigator.clipboard.writeText("nothing"));
  await page.keyboard.press(key);
  for (;;) {
    const found = await page.evaluate(() => navigator.clipboard.readText());
    if (found !== "nothing") return found;
  }
}
