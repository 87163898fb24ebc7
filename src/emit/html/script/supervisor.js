// The supervisor: the program that the templates of `emit/code` write in their languages, over the same tables.
// It takes single events, as `tdes simulate` does, so an input's change is an event and is never held back.

import { TICK, outline, plan, rowsOf } from "./data.js";
import { planned } from "./expressions.js";

/**
 * Never changed once a move has made it.
 * @typedef {{ field: number[], slack: number[] }} State
 */

/** The reasons that every model has. Its specs and requirements are numbered after them. */
export const [IMPOSSIBLE, EARLY, LATER] = [1, 2, 3];

const RULES = rowsOf("rules", [
  "first_part",
  "first_spec",
  "end_part",
  "possible",
  "first_condition",
  "end_condition",
  "timer",
  "lower",
]);
const PARTS = rowsOf("parts", ["field", "first_edge", "end_edge", "reason"]);
const EDGES = rowsOf("edges", ["source", "target", "guard", "first_update", "end_update"]);
const UPDATES = rowsOf("updates", ["field", "value", "least", "most"]);
const CONDITIONS = rowsOf("conditions", ["permits", "reason"]);
const PROHIBITIONS = rowsOf("prohibitions", ["before", "after", "reason"]);
const WAITS = rowsOf("waits", ["field", "trigger", "response", "ends"]);
const HEARTBEATS = rowsOf("heartbeats", ["deadline", "event"]);
const NODES = rowsOf("nodes", ["field", "mask", "low", "high"]);
const COMPARISONS = rowsOf("comparisons", ["difference", "yes", "no"]);
const DIFFERENCES = rowsOf("differences", ["plus", "minus", "most"]);
export const TIMERS = rowsOf("timers", ["event", "field", "lower", "most", "urgent", "runs", "kept"]);
export const DEADLINES = rowsOf("deadlines", ["bound", "met", "response", "reason"]);

const FIRST_NODE = plan.tables.nodes?.first ?? Infinity;
const FIRST_COMPARISON = plan.tables.comparisons?.first ?? Infinity;
/** Without conditions of their own, timers follow the edges of their events. */
const TIMERS_HAVE_CONDITIONS = plan.tables.timers?.columns.includes("runs") ?? false;

/**
 * The first state in which the open parts have these values, or why there is none.
 * @param {number[]} values
 * @returns {State | "ruled out" | "dropped"}
 */
export function firstState(values) {
  const state = { field: [...plan.initial], slack: DEADLINES.map((deadline) => deadline.bound) };
  if (plan.firstCondition === null) return state;
  outline.open.forEach((part, index) => (state.field[part.field] = values[index]));
  moveWaits(-1, state);
  if (!planned.holds(state.field, plan.firstCondition)) return "ruled out";
  return wins(state) ? state : "dropped";
}

/**
 * The state after the event, or the reason why it is not enabled.
 * @param {State} state
 * @param {number} event
 * @returns {State | number}
 */
export function decide(state, event) {
  if (outline.timed && !isOffered(state, event)) return IMPOSSIBLE;
  const after = attempt(state, event);
  return typeof after === "number" || wins(after) ? after : LATER;
}

/**
 * The state after the event, if it is enabled.
 * @param {State} state
 * @param {number} event
 */
export function move(state, event) {
  const after = decide(state, event);
  return typeof after === "number" ? null : after;
}

/**
 * The state after the event, or the reason that refuses it at once.
 * @param {State} state
 * @param {number} event
 * @returns {State | number}
 */
export function attempt(state, event) {
  const rule = RULES[event];
  if ((event === TICK && !canTick(state)) || isPaused(state, event)) return IMPOSSIBLE;
  if (state.field[rule.timer] < rule.lower) return EARLY;
  const after = { field: [...state.field], slack: [...state.slack] };
  for (const part of PARTS.slice(rule.first_part, rule.end_part)) {
    if (!movePart(state, part, after)) return part.reason;
  }
  for (const { permits, reason } of CONDITIONS.slice(rule.first_condition, rule.end_condition)) {
    if (!planned.holds(state.field, permits)) return reason;
  }
  for (const row of PROHIBITIONS) {
    if (planned.holds(state.field, row.before) && planned.holds(after.field, row.after)) return row.reason;
  }
  moveTimers(state, event, after);
  moveWaits(event, after);
  return moveDeadlines(state, event, after) || after;
}

/**
 * An event that no plant has counts as paused for ever.
 * @param {State} state
 * @param {number} event
 */
export function isPaused(state, event) {
  return !planned.holds(state.field, RULES[event].possible);
}

/**
 * The fields of the plants that have the event, and no edge for it now.
 * @param {State} state
 * @param {number} event
 */
export function unwillingPlants(state, event) {
  const parts = PARTS.slice(RULES[event].first_part, RULES[event].end_part);
  return parts.filter((part) => part.reason === IMPOSSIBLE && !findEdge(state, part)).map((part) => part.field);
}

/**
 * The events that have reached their upper bound, and hold up `tick`.
 * @param {State} state
 */
export function dueEvents(state) {
  const due = TIMERS.filter((it) => it.urgent && state.field[it.field] === it.most && timerTest(state, it, "runs"));
  return due.map((timer) => timer.event);
}

/**
 * Whether the plant could let a tick go by, and may not.
 * @param {State} state
 */
export function mustForce(state) {
  return outline.timed && canTick(state) && move(state, TICK) === null;
}

/**
 * @param {State} state
 * @param {number} deadline
 */
export function isWaiting(state, deadline) {
  return !planned.holds(state.field, DEADLINES[deadline].met);
}

/**
 * The deadline that the eager policy works for: the waiting one with the least slack.
 * @param {State} state
 */
export function mostPressing(state) {
  if (plan.policy !== "eager" || plan.commandRoot === null) return null;
  const waiting = [...DEADLINES.keys()].filter((deadline) => isWaiting(state, deadline));
  return waiting.length > 0 ? waiting.reduce((a, b) => (state.slack[b] < state.slack[a] ? b : a)) : null;
}

/**
 * The command that the policy issues now.
 * @param {State} state
 */
export function nextCommand(state) {
  if (plan.commandRoot === null) return null;
  const pressing = mostPressing(state);
  const seen = pressing === null ? state : hurried(state, pressing);
  return mustForce(seen) ? answer(seen, plan.commandRoot) : null;
}

/**
 * @typedef {object} TestObserver
 * @property {(field: number, mask: number) => void} bit
 * @property {(plus: number, minus: number, most: number) => void} difference
 */

/**
 * Follows the tests from a branch to their answer.
 * @param {State} state
 * @param {number} branch
 * @param {TestObserver} [observer] Is told each test on the way.
 */
export function answer(state, branch, observer) {
  while (branch >= FIRST_NODE) {
    const { field, mask, low, high } = NODES[branch - FIRST_NODE];
    observer?.bit(field, mask);
    branch = state.field[field] & mask ? high : low;
  }
  while (branch >= FIRST_COMPARISON) {
    const { difference, yes, no } = COMPARISONS[branch - FIRST_COMPARISON];
    const { plus, minus, most } = DIFFERENCES[difference];
    observer?.difference(plus, minus, most);
    branch = clock(state, plus) - clock(state, minus) <= most ? yes : no;
  }
  return branch;
}

/**
 * The clocks are the fields, then the wait of each deadline, and last a constant 0.
 * @param {State} state
 * @param {number} index
 */
export function clock(state, index) {
  const deadline = index - state.field.length;
  if (deadline < 0) return state.field[index];
  return deadline < DEADLINES.length ? DEADLINES[deadline].bound - state.slack[deadline] : 0;
}

/**
 * Whether every promise can still be kept from this state.
 * @param {State} state
 */
function wins(state) {
  return answer(state, plan.root) === 1;
}

/**
 * Leaves a deadline only the slack that it needs, which halving finds.
 * @param {State} state
 * @param {number} deadline
 */
function hurried(state, deadline) {
  const trial = { field: state.field, slack: [...state.slack] };
  let [low, high] = [0, state.slack[deadline]];
  while (low < high) {
    const middle = (trial.slack[deadline] = Math.floor((low + high) / 2));
    [low, high] = wins(trial) ? [low, middle] : [middle + 1, high];
  }
  trial.slack[deadline] = low;
  return trial;
}

/**
 * Whether every plant with the event has an edge for it, at any time.
 * @param {State} state
 * @param {number} event
 */
function isOffered(state, event) {
  return PARTS.slice(RULES[event].first_part, RULES[event].first_spec).every((part) => findEdge(state, part));
}

/** @param {State} state */
function canTick(state) {
  return dueEvents(state).length === 0 && isOffered(state, TICK);
}

/**
 * @param {State} state
 * @param {(typeof PARTS)[number]} part
 */
function findEdge(state, part) {
  const source = state.field[part.field];
  let [low, high] = [part.first_edge, part.end_edge];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (EDGES[middle].source < source) low = middle + 1;
    else high = middle;
  }
  for (; low < part.end_edge && EDGES[low].source === source; low++) {
    if (planned.holds(state.field, EDGES[low].guard)) return EDGES[low];
  }
  return null;
}

/**
 * False where the plant or spec cannot follow.
 * @param {State} state
 * @param {(typeof PARTS)[number]} part
 * @param {State} after
 */
function movePart(state, part, after) {
  const edge = findEdge(state, part);
  if (!edge) return false;
  after.field[part.field] = edge.target;
  for (const update of UPDATES.slice(edge.first_update, edge.end_update)) {
    const value = planned.evaluate(state.field, update.value);
    if (value < update.least || value > update.most) return false;
    after.field[update.field] = Number(value) - update.least;
  }
  return true;
}

/**
 * @param {State} state
 * @param {(typeof TIMERS)[number]} timer
 * @param {"runs" | "kept"} condition
 */
function timerTest(state, timer, condition) {
  return TIMERS_HAVE_CONDITIONS ? planned.holds(state.field, timer[condition]) : isOffered(state, timer.event);
}

/**
 * In an untimed model every event counts as a tick.
 * @param {number} event
 */
export function takesTime(event) {
  return event === TICK || !outline.timed;
}

/**
 * @param {State} state
 * @param {number} event
 * @param {State} after
 */
function moveTimers(state, event, after) {
  for (const timer of TIMERS) {
    let count = state.field[timer.field];
    if (takesTime(event) && count < timer.most && timerTest(state, timer, "runs")) count += 1;
    if (count > 0 && (event === timer.event || !timerTest(after, timer, "kept"))) count = 0;
    after.field[timer.field] = count;
  }
}

/**
 * A response ends a wait before a trigger starts the next.
 * @param {number} event
 * @param {State} after
 */
function moveWaits(event, after) {
  for (const wait of WAITS) {
    const runs = (after.field[wait.field] !== 0 && event !== wait.response) || event === wait.trigger;
    after.field[wait.field] = Number(runs && !planned.holds(after.field, wait.ends));
  }
}

/**
 * Uses up slack where a deadline is not met. Gives the reason if one is missed, and else 0.
 * @param {State} state
 * @param {number} event
 * @param {State} after
 */
function moveDeadlines(state, event, after) {
  for (const [index, deadline] of DEADLINES.entries()) {
    if (takesTime(event) && isWaiting(state, index)) {
      if (after.slack[index] === 0) return deadline.reason;
      after.slack[index] -= 1;
    }
    if (event === deadline.response || !isWaiting(after, index)) after.slack[index] = deadline.bound;
  }
  for (const heartbeat of HEARTBEATS) {
    if (event === heartbeat.event) after.slack[heartbeat.deadline] = DEADLINES[heartbeat.deadline].bound;
  }
  return 0;
}
