// Runs that nobody steers: at random, and against the clock.

import { EVENTS, TICK, inputOf, outline } from "./data.js";
import { dueEvents, mostPressing, move, nextCommand } from "./supervisor.js";
import { idleTicks } from "./waiting.js";

/** @import { Run } from "./run.js" */

/** How long one frame may compute, in milliseconds. A speed that needs more is not reached. */
const FRAME_WORK = 25;

/** The clock, the commands, the inputs, and the other events of the plant. */
const KINDS = [
  EVENTS.filter((event) => event === TICK),
  EVENTS.filter((event) => outline.events[event].prohibitible),
  EVENTS.filter((event) => inputOf.has(event)),
  EVENTS.filter((event) => event !== TICK && !outline.events[event].prohibitible && !inputOf.has(event)),
];

/**
 * Each step draws a kind of event, and then one of that kind that is enabled, so that many inputs do not crowd out
 * the commands and the clock. A `tick` is any number of them up to the next change, and half of the time all of them.
 * Gives the steps taken, which are fewer where nothing is enabled.
 * @param {Run} run
 * @param {number} steps
 */
export function wander(run, steps) {
  for (let taken = 0; taken < steps; taken++) {
    const kinds = KINDS.map((kind) => kind.filter((event) => move(run.now.state, event)));
    const event = drawn(drawn(kinds.filter((kind) => kind.length > 0)) ?? []);
    if (event === undefined) return taken;
    if (event === TICK) {
      const most = idleTicks(run.now.state) ?? 1;
      run.wait(Math.random() < 0.5 ? most : 1 + Math.floor(Math.random() * most));
    } else {
      run.take(event);
    }
  }
  return steps;
}

/**
 * Lets that many ticks go by. The policy issues its commands, and the plant moves only when time cannot pass.
 * An untimed model takes as many random steps. False where nothing can happen.
 * @param {Run} run
 * @param {number} ticks
 */
export function playOn(run, ticks) {
  const end = performance.now() + FRAME_WORK;
  while (ticks > 0 && performance.now() < end) {
    const { state } = run.now;
    const command = nextCommand(state);
    if (!outline.timed) {
      if (wander(run, 1) === 0) return false;
      ticks -= 1;
    } else if (command !== null) {
      run.take(command);
    } else if (move(state, TICK)) {
      const isAskedEachTick = ticks === 1 || mostPressing(state) !== null;
      ticks -= run.wait(isAskedEachTick ? 1 : Math.min(ticks, idleTicks(state) ?? ticks), true);
    } else {
      const enabled = EVENTS.filter((event) => !outline.events[event].prohibitible && move(state, event));
      const event = drawn(dueEvents(state)) ?? drawn(enabled);
      if (event === undefined || !run.take(event)) return false;
    }
  }
  return true;
}

/**
 * @template T
 * @param {T[]} choices
 */
function drawn(choices) {
  return choices.at(Math.floor(Math.random() * choices.length));
}
