// Why an event is enabled, forced or refused, with the rules that say so.

import { TICK, added, inputOf, outline } from "./data.js";
import { html, icon } from "./dom.js";
import { shown } from "./expressions.js";
import { MEANINGS } from "./situation.js";
import { EARLY, IMPOSSIBLE, LATER, unwillingPlants } from "./supervisor.js";
import { boundsText, duration, localName, valueText } from "./words.js";

/** @import { Component, Requirement, Source } from "./data.js" */
/** @import { Child } from "./dom.js" */
/** @import { Situation, Status } from "./situation.js" */

const MOST_NAMED = 4;

/**
 * One sentence.
 * @param {Situation} situation
 * @param {number} event
 */
export function verdict(situation, event) {
  const reason = situation.reason(event);
  if (reason === 0) return event === TICK ? "Time can pass." : MEANINGS[situation.status(event)];
  if (reason === IMPOSSIBLE) return whyImpossible(situation, event);
  if (reason === EARLY) {
    return `It is too early by ${duration(outline.events[event].lower - situation.elapsed(event))}. Let time pass.`;
  }
  if (reason === LATER) {
    return `The supervisor refuses it: ${event === TICK ? "after a wait" : "after it"}, a deadline or a rule could fail.`;
  }
  const spec = outline.components.find((it) => it.reason === reason);
  if (spec) return `The spec ${spec.name} refuses it: it ${obstacle(situation, spec, event)}.`;
  const requirement = outline.requirements.find((it) => it.reason === reason);
  if (requirement?.events.includes(event)) return "A requirement does not permit it now.";
  return requirement?.deadline === null ? "It would break a requirement." : "It would miss a deadline.";
}

/**
 * @param {Situation} situation
 * @param {number} event
 * @returns {Child[]}
 */
export function explanation(situation, event) {
  const status = situation.status(event);
  // What makes a command forced is what refuses `tick`.
  const [cause, classes] = status === "forced" ? [TICK, "rule forcing"] : [event, "rule refusing"];
  return [
    head(event, status),
    html("p", "note", nature(event)),
    html("p", "verdict", verdict(situation, event)),
    ...grounds(situation, cause, classes),
    ...otherRules(situation, event),
  ];
}

/**
 * In place of the explanation, which would greet a successful press with "the plant cannot do it now".
 * @param {number} event
 */
export function receipt(event) {
  return [
    head(event, "enabled", "taken"),
    html("p", "note", nature(event)),
    html("p", "verdict", "It has just happened."),
  ];
}

/**
 * @param {number} event
 * @param {Status} status
 * @param {string} [word]
 */
function head(event, status, word) {
  return html("div", "head", html("h2", "", outline.events[event].name), badge(status, word));
}

/**
 * @param {Status} status
 * @param {string} [word]
 */
export function badge(status, word = status === "early" ? "too early" : status === "impossible" ? "not now" : status) {
  const element = html("span", "badge", icon(status), word);
  element.dataset.status = status;
  return element;
}

/**
 * The rule that refuses the event.
 * @param {Situation} situation
 * @param {number} event
 * @param {string} classes
 * @returns {Child[]}
 */
function grounds(situation, event, classes) {
  const reason = situation.reason(event);
  if (reason === LATER) {
    const missing = "This page does without the rule, which takes long to find. “tdes synth --emit rules” writes it.";
    return [addedRule(event, classes) ?? html("p", "note", missing)];
  }
  const requirement = outline.requirements.find((it) => it.reason === reason);
  const source = outline.components.find((it) => it.reason === reason)?.source;
  return [requirement ? checked(situation, requirement, classes) : source ? quoted(source, classes) : null];
}

/**
 * The event's own rules, but for one that `grounds` shows.
 * @param {Situation} situation
 * @param {number} event
 */
function otherRules(situation, event) {
  const reason = situation.reason(event);
  const own = outline.requirements.filter((it) => it.events.includes(event) && it.reason !== reason);
  const rules = [...own.map((it) => checked(situation, it, "rule")), reason !== LATER && addedRule(event, "rule")];
  const heading = reason > EARLY || situation.status(event) === "forced" ? "Its other rules" : "Its rules";
  return rules.some(Boolean) ? [html("h3", "", heading), ...rules] : [];
}

/**
 * A requirement, and which parts of its condition hold now.
 * @param {Situation} situation
 * @param {Requirement} requirement
 * @param {string} classes
 */
function checked({ state: { field } }, { source, terms, dwell }, classes) {
  const line = (/** @type {boolean} */ holds, /** @type {string} */ text) =>
    html(
      "li",
      holds ? "holds" : "fails",
      icon(holds ? "enabled" : "fails"),
      html("span", "unseen", holds ? "holds: " : "fails: "),
      text,
    );
  const lines = terms.map((term) => line(shown.holds(field, term.holds), term.text));
  if (dwell) {
    const count = field[dwell.field];
    lines.push(line(count >= dwell.ticks, `for ${duration(dwell.ticks)}; so far ${duration(count)}`));
  }
  const rule = quoted(source, classes);
  if (lines.length > 0) rule.append(html("ul", "terms", ...lines));
  return rule;
}

/**
 * @param {number} event
 * @param {string} classes
 */
function addedRule(event, classes) {
  const rule = added?.ofEvents[event] ?? null;
  return rule === null ? null : quoted({ text: rule.trimEnd(), place: "added by synthesis" }, classes);
}

/**
 * @param {Source} source
 * @param {string} classes
 */
export function quoted({ text, place }, classes) {
  return html("div", classes, html("span", "place", place), listing(text));
}

/**
 * Text of the language, with its comments set apart. A line that wraps keeps its indent.
 * @param {string} text
 */
export function listing(text) {
  const line = (/** @type {string} */ whole) => {
    const words = whole.trimStart();
    const parts = words.split(/(\b[\d.]+ (?:[mu]?s|min|h|ticks?|steps?)\b)/);
    const unbroken = parts.map((part, index) => (index % 2 === 1 ? html("span", "time", part) : part));
    const element = html("div", words.startsWith("//") ? "line comment" : "line", ...unbroken);
    element.style.setProperty("--indent", String(whole.length - words.length));
    return element;
  };
  return html("pre", "", ...text.split(/\r?\n/).map(line));
}

/** @param {number} event */
function nature(event) {
  const it = outline.events[event];
  if (event === TICK) return outline.tickMicros === null ? "One step of time" : `${duration(1)} of time`;
  if (inputOf.has(event)) return "A change of an input";
  const kind = it.prohibitible ? "A command" : it.internal ? "A timer of the controller" : "An event of the plant";
  return [kind + (it.forcible ? " that can be forced" : ""), boundsText(it)].filter(Boolean).join(", ");
}

/**
 * @param {Situation} situation
 * @param {number} event
 */
function whyImpossible(situation, event) {
  const { state, due } = situation;
  if (event === TICK && due.length > 0) {
    const names = due.slice(0, MOST_NAMED).map((it) => outline.events[it].name);
    return `Time cannot pass: ${names.join(", ")} ${due.length > 1 ? "are" : "is"} due.`;
  }
  const input = inputOf.get(event);
  if (input) {
    const level = state.field[input.variable.field];
    if (input.changes[level] === event) return `It is ${valueText(input.variable, level)} already.`;
    if (outline.timed) return "An input changes at most once between two ticks. Let time pass.";
  }
  if (situation.isPaused(event)) return `It is paused while ${outline.events[event].pause}.`;
  const fields = unwillingPlants(state, event);
  const unwilling = outline.components.filter((it) => fields.includes(it.field)).slice(0, MOST_NAMED);
  const causes = unwilling.map((plant) => `${plant.name} ${obstacle(situation, plant, event)}`);
  return causes.length > 0 ? `The plant cannot do it now: ${causes.join("; ")}.` : MEANINGS.impossible;
}

/**
 * Where a component is that cannot follow the event, and what its edges from there ask for.
 * @param {Situation} situation
 * @param {Component} component
 * @param {number} event
 */
function obstacle({ state }, { field, states, edges, variables, name }, event) {
  const own = edges.filter(([source, on, , clauses]) => source === state.field[field] && on === event && clauses);
  const where = `is in ${states[state.field[field]].name}`;
  if (own.length === 0) return where;
  const values = variables.map((it) => `${localName(it.name, name)} = ${valueText(it, state.field[it.field])}`);
  const clauses = own.slice(0, MOST_NAMED).map((edge) => `“${edge[3]}”`);
  const having = values.length > 0 ? ` with ${values.slice(0, MOST_NAMED).join(", ")}` : "";
  return `${where}${having}, where the edge says ${clauses.join(" or ")}`;
}
