// Beside the plant: what has to happen now, the deadlines, the chosen event, and all the rules.

import { eventButton } from "./controls.js";
import { TICK, added, inputOf, outline } from "./data.js";
import { byId, fill, html, icon, keep, setText } from "./dom.js";
import { explanation, listing, quoted, receipt } from "./explanation.js";
import { shown } from "./expressions.js";
import { DEADLINES, isWaiting } from "./supervisor.js";
import { counted, duration } from "./words.js";

/** @import { Filter } from "./board.js" */
/** @import { Requirement, Source } from "./data.js" */
/** @import { IconName } from "./dom.js" */
/** @import { Situation } from "./situation.js" */

const MOST_BUTTONS = 6;
/** With more gauges, only those that run are shown. */
const MOST_IDLE_GAUGES = 6;
const MOST_RULES_LISTED = 400;

/** Those of the file of rules, each with its comment. The first holds only the file's own. */
const STATEMENTS = (added?.text.split(/(?<=;)\n+/) ?? [])
  .map((it) => it.replace(/^version \d+;$/m, "").trim())
  .filter(Boolean);

export class Sidebar {
  #gauges = outline.requirements.filter((it) => it.deadline !== null || it.dwell !== null).map(gauge);
  #resting = html("p", "note");
  #rules = [
    ...outline.components.flatMap(({ source, reason, name }) =>
      source ? [listedRule(source, reason, [name], () => false)] : [],
    ),
    ...outline.requirements.map((requirement) => {
      const { source, reason, title, events, terms } = requirement;
      const names = [title, ...events.map((it) => outline.events[it].name), ...terms.map((it) => it.text)];
      return listedRule(source, reason, names, (situation, event) => situation.isWithheld(event, requirement));
    }),
  ];
  #headline = html("h2", "");
  #advice = html("p", "");
  #offers = html("div", "events");
  #more = html("p", "note");
  /** @type {Map<number, ReturnType<typeof eventButton>>} They stay, so that one can be pressed while the run plays. */
  #buttons = new Map();
  /** @type {Filter | null} */
  #listedFor = null;

  constructor() {
    fill(byId("now"), this.#headline, this.#advice, this.#offers, this.#more);
    byId("clocks").hidden = this.#gauges.length === 0;
    const kinds = [DEADLINES.length > 0 && "deadlines", outline.requirements.some((it) => it.dwell) && "minimum times"];
    setText(byId("clocks-title"), kinds.filter(Boolean).join(" and "));
    byId("requirements").hidden = this.#rules.length === 0;
    fill(byId("gauges"), ...this.#gauges.map((it) => it.element), this.#resting);
  }

  /**
   * @param {Situation} situation
   * @param {Filter} matches
   */
  update(situation, matches) {
    this.#showNow(situation);
    let resting = 0;
    for (const { element, update } of this.#gauges) {
      element.hidden = !update(situation) && this.#gauges.length > MOST_IDLE_GAUGES;
      resting += Number(element.hidden);
    }
    const all = resting === this.#gauges.length;
    setText(
      this.#resting,
      resting === 0 ? "" : all ? `None of the ${resting} is running.` : `${resting} more are at rest.`,
    );
    if (matches !== this.#listedFor) this.#list((this.#listedFor = matches));
    const refused = situation.eventsThatAre("refused").concat(situation.mustForce ? [TICK] : []);
    for (const { reason, refusesToo, refusing } of this.#rules) {
      const own = refused.filter((event) => situation.reason(event) === reason || refusesToo(situation, event));
      const names = own.map((event) => outline.events[event].name);
      fill(refusing, ...(names.length > 0 ? [icon("refused"), `refuses ${names.join(", ")}`] : []));
    }
  }

  /**
   * @param {Situation} situation
   * @param {number | null} event
   * @param {boolean} isJustTaken
   */
  explain(situation, event, isJustTaken) {
    const hint =
      "Press an event to make it happen. Point at one, or move the focus to it, to see why it is allowed or refused.";
    if (event === null) fill(byId("why"), html("p", "note", hint));
    else fill(byId("why"), ...(isJustTaken ? receipt(event) : explanation(situation, event)));
  }

  /** @param {Situation} situation */
  #showNow(situation) {
    const { sign, headline, advice, events } = pressingMatter(situation);
    const buttons = events.slice(0, MOST_BUTTONS).map((event) => {
      const button = this.#buttons.get(event) ?? eventButton(event, outline.events[event].name);
      this.#buttons.set(event, button);
      button.update(situation);
      return button.element;
    });
    const hadFocus = this.#offers.contains(document.activeElement);
    byId("now").dataset.status = sign;
    fill(this.#headline, icon(sign), headline);
    setText(this.#advice, advice);
    keep(this.#offers, buttons);
    setText(this.#more, events.length > buttons.length ? `and ${events.length - buttons.length} more` : "");
    if (hadFocus && !this.#offers.contains(document.activeElement)) {
      (buttons.at(0) ?? byId(outline.timed ? "tick" : "undo")).focus();
    }
  }

  /** @param {Filter} matches */
  #list(matches) {
    const found = this.#rules.filter((rule) => matches(rule.words));
    const more = found.length > MOST_RULES_LISTED && html("li", "note", "Search to see the others.");
    fill(byId("requirement-list"), ...found.slice(0, MOST_RULES_LISTED).map((rule) => rule.element), more);
    setText(
      byId("requirement-count"),
      `${found.length < this.#rules.length ? `${found.length} of ` : ""}${this.#rules.length}`,
    );
    const statements = STATEMENTS.filter(matches);
    const none = added ? "None matches the search." : "This page does without these rules, which take long to find.";
    const rules = statements.slice(0, MOST_RULES_LISTED).map((rule) => html("div", "rule", listing(rule)));
    const others = statements.length > rules.length && html("p", "note", "Search to see the others.");
    fill(byId("added-rules"), ...rules, others, rules.length === 0 && html("p", "note", none));
  }
}

/**
 * @param {Source} source
 * @param {number | null} reason
 * @param {string[]} names What a search finds it by, beside its text.
 * @param {(situation: Situation, event: number) => boolean} refusesToo Where another rule is the first reason.
 */
function listedRule(source, reason, names, refusesToo) {
  const refusing = html("p", "refusing");
  const words = [source.text, source.place, ...names].join(" ");
  return { words, reason, refusesToo, refusing, element: html("li", "", quoted(source, "rule"), refusing) };
}

/**
 * @param {Situation} situation
 * @returns {{ sign: IconName, headline: string, advice: string, events: number[] }}
 */
function pressingMatter(situation) {
  const { command, due, mustForce } = situation;
  const named = command === null ? "" : outline.events[command].name;
  if (mustForce) {
    const events = situation.eventsThatAre("forced").sort((a, b) => Number(b === command) - Number(a === command));
    const advice =
      events.length > 1
        ? `Time cannot pass before one of these. The controller issues ${named}.`
        : "Time cannot pass before it.";
    return { sign: "forced", headline: "A command is forced", advice, events };
  }
  if (due.length > 0)
    return { sign: "due", headline: "The plant has to move", advice: "Time cannot pass until then.", events: due };
  const enabled = situation.eventsThatAre("enabled");
  const events = enabled.filter((event) => !inputOf.has(event));
  const tally = `${counted(enabled.length, "event")} enabled, ${situation.eventsThatAre("refused").length} refused.`;
  if (outline.timed && situation.reason(TICK) === 0) {
    const advice = command === null ? tally : `The eager controller would issue ${named} now.`;
    return { sign: "enabled", headline: "Time can pass", advice, events };
  }
  if (enabled.length === 0) return { sign: "impossible", headline: "The run has ended", advice: tally, events };
  if (outline.timed) return { sign: "due", headline: "The plant has to move", advice: tally, events };
  return { sign: "enabled", headline: "Choose an event", advice: tally, events };
}

/**
 * A deadline's wait, or a dwell time. `update` says whether it is running.
 * @param {Requirement} requirement
 */
function gauge({ title, source, deadline, dwell }) {
  const [text, bar] = [html("span", "value"), html("span", "timer")];
  const element = html("div", deadline === null ? "gauge" : "gauge deadline", html("span", "name", title), text, bar);
  element.title = source.text;
  /** @param {Situation} situation */
  const update = ({ state }) => {
    const most = deadline === null ? (dwell?.ticks ?? 0) : DEADLINES[deadline].bound;
    const count = deadline === null ? state.field[dwell?.field ?? 0] : most - state.slack[deadline];
    const isOn = deadline === null ? shown.holds(state.field, dwell?.runs ?? 0) : isWaiting(state, deadline);
    const runs = isOn && (deadline !== null || count < most);
    const idle = deadline !== null ? "met" : isOn ? "time is up" : "not running";
    const left = count === most ? "no time left" : `${duration(most - count)} ${deadline === null ? "to go" : "left"}`;
    setText(text, runs ? left : idle);
    element.classList.toggle("running", runs);
    bar.style.setProperty("--part", String(runs ? (most === 0 ? 1 : count / most) : 0));
    return runs;
  };
  return { element, update };
}
