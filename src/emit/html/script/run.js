// A run under the supervisor, with a cursor that undo and redo move.

import { TICK } from "./data.js";
import { isWaiting, move, takesTime } from "./supervisor.js";
import { isSameLocation, stretches } from "./waiting.js";

/** @import { State } from "./supervisor.js" */

/**
 * @typedef {object} Moment Where an event, or a stretch of ticks, leads.
 * @property {number} event -1 at the start.
 * @property {number} times
 * @property {State} state
 * @property {number} time The ticks so far, or the steps of an untimed model.
 * @property {boolean} continues Whether it goes on with the wait before it, so that they are undone together.
 */

/** Each moment holds a whole state, so memory limits their number. */
const MOST_MOMENTS = 100_000;
/** A wait that needs more steps than this would hold up the browser. */
const MOST_STRETCHES = 2_000_000;
/** As for `--events`. */
const MOST_TICKS = 1e12;

/** What the user asked for cannot be done. The message is for them. */
export class Fault extends Error {}

export class Run {
  /**
   * @param {number[]} firstValues
   * @param {State} state The first state that they give.
   */
  constructor(firstValues, state) {
    this.firstValues = firstValues;
    /** @type {Moment[]} Those after the cursor have been undone. */
    this.moments = [{ event: -1, times: 0, state, time: 0, continues: false }];
    this.cursor = 0;
  }

  get now() {
    return this.moments[this.cursor];
  }

  /**
   * False, and no change, if the event is not enabled.
   * @param {number} event
   */
  take(event) {
    const state = move(this.now.state, event);
    if (state) this.#add(event, 1, state, false);
    return state !== null;
  }

  /**
   * Takes that many ticks, or as many as are enabled. Gives how many.
   * @param {number} most
   * @param {boolean} [extending] Whether it goes on with a wait that ends here.
   */
  wait(most, extending = false) {
    let [passed, steps] = [0, 0];
    for (const { ticks, state } of stretches(this.now.state, most)) {
      if (++steps > MOST_STRETCHES) throw new Fault("This wait has too many ticks that must be taken one by one.");
      this.#add(TICK, ticks, state, this.now.event === TICK && (extending || passed > 0));
      passed += ticks;
    }
    return passed;
  }

  undo() {
    while (this.now.continues) this.cursor -= 1;
    this.cursor = Math.max(0, this.cursor - 1);
  }

  redo() {
    this.cursor = Math.min(this.cursor + 1, this.moments.length - 1);
    while (this.moments[this.cursor + 1]?.continues) this.cursor += 1;
  }

  /** The events up to the cursor, with ticks in a row as one. */
  steps() {
    /** @type {{ event: number, times: number }[]} */
    const steps = [];
    for (const { event, times } of this.moments.slice(1, this.cursor + 1)) {
      const last = steps.at(-1);
      if (event === TICK && last?.event === TICK) last.times += times;
      else steps.push({ event, times });
    }
    return steps;
  }

  /**
   * @param {number} event
   * @param {number} times
   * @param {State} state
   * @param {boolean} continues
   */
  #add(event, times, state, continues) {
    const [last, time] = [this.now, this.now.time + (takesTime(event) ? times : 0)];
    if (this.cursor >= MOST_MOMENTS || time > MOST_TICKS) throw new Fault("The run is too long for this page.");
    this.moments.length = this.cursor + 1;
    if (continues && looksAlike(last.state, state) && looksAlike(this.moments[this.cursor - 1].state, state)) {
      this.moments[this.cursor] = { ...last, times: last.times + times, state, time };
    } else {
      this.cursor = this.moments.push({ event, times, state, time, continues }) - 1;
    }
  }
}

/**
 * Whether nothing sets the states apart but how far their clocks have run.
 * @param {State} a
 * @param {State} b
 */
function looksAlike(a, b) {
  return isSameLocation(a, b) && a.slack.every((_, deadline) => isWaiting(a, deadline) === isWaiting(b, deadline));
}
