// Times, values and names, as people read them.

import { outline } from "./data.js";

/** @import { ModelEvent, Variable } from "./data.js" */

const [MILLISECOND, SECOND, MINUTE, HOUR] = [1000n, 1_000_000n, 60_000_000n, 3_600_000_000n];

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Exact: `500 ms`, `2.5 s`, `1 min 30 s`. Where a tick has no length, `3 ticks` or `3 steps`.
 * @param {number} ticks
 */
export function duration(ticks) {
  if (outline.tickMicros === null) return counted(ticks, outline.timed ? "tick" : "step");
  const micros = BigInt(ticks) * BigInt(outline.tickMicros);
  if (micros === 0n) return "0 s";
  if (micros < SECOND) return micros < MILLISECOND ? `${micros} µs` : `${decimal(micros, MILLISECOND)} ms`;
  const parts = [`${micros / HOUR} h`, `${(micros % HOUR) / MINUTE} min`, `${decimal(micros % MINUTE, SECOND)} s`];
  return parts.filter((part) => !part.startsWith("0 ")).join(" ");
}

/**
 * `2 of 5 ticks`, or `1.5 s of 2 min`.
 * @param {number} ticks
 * @param {number} whole
 */
export function partOf(ticks, whole) {
  return `${outline.tickMicros === null ? ticks.toLocaleString("en") : duration(ticks)} of ${duration(whole)}`;
}

/**
 * As a stopwatch shows it, with the digits that a tick needs: `1:05.0`. Null where a tick has no length.
 * @param {number} ticks
 */
export function stopwatch(ticks) {
  if (outline.tickMicros === null) return null;
  const tick = BigInt(outline.tickMicros);
  const micros = BigInt(ticks) * tick;
  const padded = (/** @type {bigint} */ value, width = 2) => String(value).padStart(width, "0");
  const minutes = micros < HOUR ? micros / MINUTE : `${micros / HOUR}:${padded((micros % HOUR) / MINUTE)}`;
  const digits = padded(tick % SECOND, 6).replace(/0+$/, "").length;
  const fraction = digits > 0 ? `.${padded(micros % SECOND, 6).slice(0, digits)}` : "";
  return `${minutes}:${padded((micros % MINUTE) / SECOND)}${fraction}`;
}

/**
 * Empty for an event that can come at any time.
 * @param {ModelEvent} event
 */
export function boundsText({ lower, upper }) {
  if (upper === null) return lower > 0 ? `after at least ${duration(lower)}` : "";
  if (upper === lower) return upper > 0 ? `after ${duration(upper)}` : "at once";
  return lower > 0 ? `after ${duration(lower)} to ${duration(upper)}` : `within ${duration(upper)}`;
}

/**
 * @param {Variable} variable
 * @param {number} offset What its field holds: the value less the least.
 */
export function valueText(variable, offset) {
  return variable.names?.[offset] ?? String(variable.least + offset);
}

/**
 * The name without that of its owner, or of a group around that.
 * @param {string} name
 * @param {string} owner
 */
export function localName(name, owner) {
  return owner && name.startsWith(`${owner}.`) && name.length > owner.length + 1 ? name.slice(owner.length + 1) : name;
}

/**
 * @param {string} text
 * @param {number} longest
 */
export function clipped(text, longest) {
  const characters = [...text];
  return characters.length > longest ? `${characters.slice(0, longest - 1).join("")}…` : text;
}

/**
 * @param {bigint} value
 * @param {bigint} unit A power of ten.
 */
function decimal(value, unit) {
  const fraction = String(unit + (value % unit))
    .slice(1)
    .replace(/0+$/, "");
  return `${value / unit}${fraction ? "." : ""}${fraction}`;
}
