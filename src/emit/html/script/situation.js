// What the supervisor says about each event in one state.

import { EVENTS, TICK, outline } from "./data.js";
import { shown } from "./expressions.js";
import {
  EARLY,
  IMPOSSIBLE,
  decide,
  dueEvents,
  isPaused,
  mustForce,
  nextCommand,
  unwillingPlants,
} from "./supervisor.js";
import { duration } from "./words.js";

/** @import { Requirement } from "./data.js" */
/** @import { State } from "./supervisor.js" */

/** @typedef {"enabled" | "forced" | "due" | "refused" | "early" | "impossible"} Status */

/** @type {Record<Status, string>} */
export const MEANINGS = {
  enabled: "It can happen now.",
  forced: "It, or another that is forced, has to come before the next tick.",
  due: "The plant has to do it before the next tick.",
  refused: "The plant could do it, and the supervisor does not allow it.",
  early: "Its least time has not gone by yet.",
  impossible: "The plant cannot do it now.",
};

export class Situation {
  /** @type {Map<number, number>} */
  #reasons = new Map();

  /** @param {State} state */
  constructor(state) {
    this.state = state;
    this.mustForce = mustForce(state);
    this.due = dueEvents(state);
    this.command = nextCommand(state);
  }

  /**
   * Why the event is not enabled. 0 if it is.
   * @param {number} event
   */
  reason(event) {
    let reason = this.#reasons.get(event);
    if (reason === undefined) {
      const after = decide(this.state, event);
      this.#reasons.set(event, (reason = typeof after === "number" ? after : 0));
    }
    return reason;
  }

  /**
   * @param {number} event
   * @returns {Status}
   */
  status(event) {
    const reason = this.reason(event);
    if (reason !== 0) return reason === IMPOSSIBLE ? "impossible" : reason === EARLY ? "early" : "refused";
    if (this.mustForce && outline.events[event].forcible) return "forced";
    return this.due.includes(event) ? "due" : "enabled";
  }

  /** @param {Status} status */
  eventsThatAre(status) {
    return EVENTS.filter((event) => event !== TICK && this.status(event) === status);
  }

  /** @param {number} event */
  elapsed(event) {
    const { timer } = outline.events[event];
    return timer === null ? 0 : this.state.field[timer];
  }

  /** @param {number} event */
  isPaused(event) {
    const { state } = this;
    return outline.events[event].pause !== null && isPaused(state, event) && !unwillingPlants(state, event).length;
  }

  /**
   * Whether the requirement is an `only when` on the event, whose condition fails.
   * @param {number} event
   * @param {Requirement} requirement
   */
  isWithheld(event, { events, terms, dwell }) {
    if (!events.includes(event)) return false;
    const { field } = this.state;
    return (
      terms.some((term) => !shown.holds(field, term.holds)) || (dwell !== null && field[dwell.field] < dwell.ticks)
    );
  }

  /**
   * The status in a word or two, with what its timer has left.
   * @param {number} event
   */
  caption(event) {
    const [status, { lower, upper }] = [this.status(event), outline.events[event]];
    if (status === "impossible") return this.isPaused(event) ? "paused" : "not now";
    if (status === "early") return `in ${duration(lower - this.elapsed(event))}`;
    if (status === "enabled" && upper !== null) return `due in ${duration(upper - this.elapsed(event))}`;
    return status === "due" ? "due now" : status;
  }
}
