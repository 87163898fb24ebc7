// Many ticks at once, by the method of generated code. `docs/deployment.md` explains it.

import { EVENTS, TICK, plan } from "./data.js";
import { TIMERS, answer, attempt, clock, mostPressing, move, nextCommand } from "./supervisor.js";

/** @import { State } from "./supervisor.js" */

/** Longer than any bound. */
const FOREVER = 2 ** 32;
/** The eager policy is asked after each tick, so a search for its next command goes no further. */
const MOST_TICKS_ASKED = 20_000;

/**
 * Takes up to that many ticks, in stretches that each change only the clocks or are one tick long.
 * @param {State} state
 * @param {number} ticks
 * @param {number[]} [watched] The events for which no stretch passes over a change of the decision.
 * @returns {Generator<{ ticks: number, state: State }>}
 */
export function* stretches(state, ticks, watched = [TICK]) {
  while (ticks > 0) {
    const later = move(state, TICK);
    if (!later) return;
    let steady = steadyTicks(state, later, ticks);
    for (const event of watched) steady = decisionLasts(state, later, event, steady);
    state = { field: extended(state.field, later.field, steady), slack: extended(state.slack, later.slack, steady) };
    ticks -= steady;
    yield { ticks: steady, state };
  }
}

/**
 * After how many ticks more changes than the clocks. 0 if time cannot pass, and null if nothing ever does.
 * @param {State} start
 */
export function idleTicks(start) {
  const enabled = EVENTS.map((event) => move(start, event) !== null);
  let passed = 0;
  for (const { ticks, state } of stretches(start, FOREVER, EVENTS)) {
    passed += ticks;
    const ripens = TIMERS.some(({ field, lower }) => start.field[field] < lower && lower <= state.field[field]);
    if (ripens || !isSameLocation(start, state)) break;
    if (EVENTS.some((event) => (move(state, event) !== null) !== enabled[event])) break;
  }
  return passed < FOREVER ? untilAnotherCommand(start, passed) : null;
}

/**
 * Whether the states differ only in their clocks.
 * @param {State} a
 * @param {State} b
 */
export function isSameLocation(a, b) {
  const [first, end] = plan.timerFields;
  return a.field.every((value, index) => value === b.field[index] || (first <= index && index < end));
}

/**
 * At most `ticks`. While a deadline waits, the eager policy may give a command after any tick.
 * @param {State} state
 * @param {number} ticks
 */
function untilAnotherCommand(state, ticks) {
  if (mostPressing(state) === null) return ticks;
  const command = nextCommand(state);
  for (let passed = 1; passed < ticks; passed++) {
    state = move(state, TICK) ?? state;
    if (passed === MOST_TICKS_ASKED || nextCommand(state) !== command) return passed;
  }
  return ticks;
}

/**
 * How many of the ticks do to the clocks just what the one to `later` does. No bound is reached before the last.
 * A timer's first tick can end a mark, so it is apart.
 * @param {State} state
 * @param {State} later
 * @param {number} ticks
 */
function steadyTicks(state, later, ticks) {
  for (const { field, lower, most } of TIMERS) {
    const count = state.field[field];
    if (later.field[field] > count) ticks = Math.min(ticks, count === 0 ? 1 : (count < lower ? lower : most) - count);
  }
  state.slack.forEach((slack, deadline) => {
    if (later.slack[deadline] < slack) ticks = Math.min(ticks, slack);
  });
  return isSameLocation(state, later) ? ticks : 1;
}

/**
 * The steady ticks before which each test for the event answers as now.
 * Taking the event now and a tick later shows which clocks run.
 * @param {State} state
 * @param {State} later
 * @param {number} event
 * @param {number} ticks
 */
function decisionLasts(state, later, event, ticks) {
  if (ticks === 1) return 1;
  const [after, afterLater] = [attempt(state, event), attempt(later, event)];
  if (typeof after === "number" || typeof afterLater === "number") return ticks;
  answer(after, plan.root, {
    bit(field, mask) {
      if (afterLater.field[field] !== after.field[field]) ticks = Math.min(ticks, mask - (after.field[field] % mask));
    },
    difference(plus, minus, most) {
      const [value, valueLater] = [after, afterLater].map((it) => clock(it, plus) - clock(it, minus));
      if (value <= most && valueLater > value) ticks = Math.min(ticks, most - value + 1);
      else if (value > most && valueLater < value) ticks = Math.min(ticks, value - most);
    },
  });
  return ticks;
}

/**
 * The values after steady ticks, of which the first leads to `next`.
 * @param {number[]} values
 * @param {number[]} next
 * @param {number} ticks
 */
function extended(values, next, ticks) {
  return values.map((value, index) => value + ticks * (next[index] - value));
}
