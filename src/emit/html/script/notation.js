// Runs as text: what `--events` and `--start` take, and links.

import { TICK, outline } from "./data.js";
import { Fault, Run } from "./run.js";
import { firstState } from "./supervisor.js";
import { counted, valueText } from "./words.js";

const NUMBERS = new Map(outline.events.map((event, number) => [event.name, number]));
const LONGEST_QUOTE = 60;

export const START_FAULTS = {
  "ruled out": "The model has no such first state: its requirements or its “initially” lines rule it out.",
  dropped: "The supervisor drops that first state: no controller could keep every promise from there.",
};

/** @param {Run} run */
export function eventsText(run) {
  const word = (/** @type {{ event: number, times: number }} */ { event, times }) => {
    // An event may itself be called `tick*3`.
    let count = times;
    while (count > 1 && NUMBERS.has(`tick*${count}`)) count -= 1;
    return outline.events[event].word + (count > 1 ? `*${count}` : "") + " tick".repeat(times - count);
  };
  return run.steps().map(word).join(" ");
}

/** @param {Run} run */
export function startText(run) {
  const word = (/** @type {string} */ text) => (/[\s`=,]/.test(text) ? `\`${text.replaceAll("`", "``")}\`` : text);
  const values = outline.open.map((part, index) => valueText(part, run.firstValues[index]));
  return outline.open.map((part, index) => `${word(part.name)}=${word(values[index])}`).join(" ");
}

/**
 * For a POSIX shell.
 * @param {Run} run
 */
export function argumentsText(run) {
  const quoted = (/** @type {string} */ text) => `'${text.replaceAll("'", "'\\''")}'`;
  return `${outline.open.length > 0 ? `--start=${quoted(startText(run))} ` : ""}--events=${quoted(eventsText(run))}`;
}

/**
 * What follows the `#` of a link. The length comes first, so that a link that a mail has cut short shows it.
 * @param {Run} run
 */
export function fragment(run) {
  const events = eventsText(run);
  const parts = new URLSearchParams({ length: String(events.length) });
  if (outline.open.length > 0) parts.set("start", startText(run));
  parts.set("run", events);
  // Mail programs take a `*` for emphasis.
  return parts.toString().replaceAll("*", "%2A");
}

/**
 * The run of a link's fragment. See `follow`.
 * @param {string} text
 */
export function readFragment(text) {
  const parts = new URLSearchParams(text);
  const [events, length] = [parts.get("run"), parts.get("length")];
  if (events === null || (length !== null && length !== String(events.length))) {
    throw new Fault("It has been cut short or changed, as happens when a mail breaks a long line.");
  }
  return follow(readStart(parts.get("start") ?? ""), events);
}

/**
 * Takes the events up to the first that is not enabled, and gives that one too. Throws on text that is no run.
 * @param {number[]} firstValues
 * @param {string} text
 * @returns {{ run: Run, refused: number | null }}
 */
export function follow(firstValues, text) {
  const state = firstState(firstValues);
  if (typeof state === "string") throw new Fault(START_FAULTS[state]);
  const run = new Run(firstValues, state);
  const parts = wordsOf(text).flatMap((word) => (readStep(word) ? [word] : word.split(",").filter(Boolean)));
  const steps = parts.map((part) => readStep(part) ?? fail(`The model has no event ${quote(part)}.`));
  for (const { event, times } of steps) {
    let taken = event === TICK ? run.wait(times) : 0;
    while (taken < times && run.take(event)) taken += 1;
    if (taken < times) return { run, refused: event };
  }
  return { run, refused: null };
}

/** @param {string} text */
function readStart(text) {
  const words = wordsOf(text);
  if (words.length === 0) return outline.firstValues;
  if (words.length !== outline.open.length) {
    fail(`It gives ${counted(words.length, "first value")}, and the model needs ${outline.open.length}.`);
  }
  return outline.open.map((part, index) => {
    const word = words[index];
    const value = word.startsWith(`${part.name}=`) ? word.slice(part.name.length + 1) : "";
    const offset = part.names?.indexOf(value) ?? (/^-?\d+$/.test(value) ? Number(value) - part.least : -1);
    const fits = offset >= 0 && offset <= part.most - part.least;
    return fits ? offset : fail(`${quote(word)} is no first value of ${quote(part.name)}.`);
  });
}

/**
 * `tick*3` is three ticks, unless it is itself a name.
 * @param {string} word
 */
function readStep(word) {
  const [, name, times] = (NUMBERS.has(word) ? null : /^(.+)\*(\d+)$/s.exec(word)) ?? ["", word, "1"];
  const event = NUMBERS.get(name);
  return event === undefined ? null : { event, times: Math.min(Number(times), Number.MAX_SAFE_INTEGER) };
}

/**
 * Backticks hold a name with a space, and two of them inside stand for one.
 * @param {string} text
 */
function wordsOf(text) {
  if (text.split("`").length % 2 === 0) fail("A backtick in it is never closed.");
  const words = text.normalize("NFC").match(/(?:`[^`]*`|[^`\p{White_Space}])+/gu) ?? [];
  return words.map((word) => word.replace(/`((?:[^`]|``)*)`/g, (_, name) => name.replaceAll("``", "`")));
}

/** @param {string} text */
function quote(text) {
  return `“${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}”`;
}

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  throw new Fault(message);
}
