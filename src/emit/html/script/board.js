// The plant: a card for each component, and its inputs and outputs, in groups that fold.

import { eventButton, inputControl, outputReading, variableReading } from "./controls.js";
import { TICK, inputOf, outline } from "./data.js";
import { byId, fill, html, icon, keep, setText, textWidth } from "./dom.js";
import { drawing } from "./drawing.js";
import { localName } from "./words.js";

/** @import { Component } from "./data.js" */
/** @import { Display } from "./drawing.js" */
/** @import { Situation } from "./situation.js" */

/**
 * @typedef {(text: string) => boolean} Filter
 * @typedef {object} Member A card or a signal, which is made when it is first seen.
 * @property {string} words What a search looks in.
 * @property {() => Display} make
 * @property {Display} [display]
 * @property {{ component: Component, events: number[] }} [card]
 */

/** With more components the groups start folded. */
const MOST_UNFOLDED = 60;
const MOST_IN_DIGEST = 8;
/** In pixels. A longer name is cut short. */
const WIDEST_BUTTON = 200;

class Group {
  /** @type {Map<string, Group>} */
  groups = new Map();
  /** @type {Member[]} */
  inputs = [];
  /** @type {Member[]} They are in the heading, so a folded group shows them too. */
  outputs = [];
  /** @type {(Member | Group)[]} */
  members = [];
  #digest = html("span", "digest");
  #lamps = html("span", "signals outputs");
  #strip = html("div", "signals");
  #cards = html("div", "cards");

  /** @param {string | null} label Null for the whole plant. */
  constructor(label) {
    const summary = html("summary", "", html("span", "name", label ?? ""), this.#digest, this.#lamps);
    this.fold = label === null ? null : html("details", "group", summary, this.#strip, this.#cards);
    this.element = this.fold ?? html("div", "whole", html("div", "terminals", this.#strip, this.#lamps), this.#cards);
    if (this.fold) this.fold.open = outline.components.length <= MOST_UNFOLDED;
  }

  /**
   * The group within this one, which is added if it is new.
   * @param {string} label
   */
  inner(label) {
    const group = this.groups.get(label) ?? new Group(label);
    if (!this.groups.has(label)) this.members.push(group);
    this.groups.set(label, group);
    return group;
  }

  /** @returns {Member[]} */
  leaves() {
    return [...this.inputs, ...this.outputs, ...this.members].flatMap((it) =>
      it instanceof Group ? it.leaves() : [it],
    );
  }

  /** @param {boolean} open */
  unfold(open) {
    if (this.fold) this.fold.open = open;
    this.groups.forEach((group) => group.unfold(open));
  }

  /**
   * @param {Situation} situation
   * @param {Filter} matches
   */
  update(situation, matches) {
    const show = (/** @type {Member | Group} */ member) => {
      if (member instanceof Group) {
        if (!member.leaves().some((leaf) => matches(leaf.words))) return [];
        member.update(situation, matches);
        return [member.element];
      }
      if (!matches(member.words)) return [];
      (member.display ??= member.make()).update(situation);
      return [member.display.element];
    };
    keep(this.#lamps, this.outputs.flatMap(show));
    if (this.fold?.open === false) return this.#summarise(situation);
    fill(this.#digest);
    keep(this.#strip, this.inputs.flatMap(show));
    keep(this.#cards, this.members.flatMap(show));
  }

  /**
   * A folded group still tells where its components are, and that something in it has to happen.
   * @param {Situation} situation
   */
  #summarise(situation) {
    const cards = this.leaves().flatMap((leaf) => leaf.card ?? []);
    const isForced = situation.mustForce && cards.some((it) => it.events.some((e) => situation.status(e) === "forced"));
    const states = cards
      .slice(0, MOST_IN_DIGEST)
      .map(({ component: it }) => it.states[situation.state.field[it.field]].name);
    const text = states.join(", ") + (cards.length > states.length ? ", …" : "");
    fill(this.#digest, isForced && html("b", "urgent", icon("forced"), "forced"), text);
  }
}

export class Board {
  #whole = new Group(null);
  #nothing = html("p", "note nothing", "Nothing in the plant matches the search.");

  constructor() {
    for (const input of outline.inputs) {
      const { group, label } = this.#home(input.variable.name);
      group.inputs.push({ words: input.variable.name, make: () => inputControl(input, label) });
    }
    for (const output of outline.outputs) {
      const { group, label } = this.#home(output.name);
      group.outputs.push({ words: output.name, make: () => outputReading(output, label) });
    }
    const [events, relatives] = [eventsOfCards(), new Map()];
    for (const { name } of outline.components) relatives.set(familyOf(name), (relatives.get(familyOf(name)) ?? 0) + 1);
    for (const component of outline.components) {
      const { group, label } = this.#home(component.name);
      const isOneOfMany = familyOf(label) !== label && relatives.get(familyOf(component.name)) > 1;
      const own = events.get(component) ?? [];
      const named = [component, ...component.states, ...component.variables, ...own.map((it) => outline.events[it])];
      (isOneOfMany ? group.inner(familyOf(label)) : group).members.push({
        words: named.map((it) => it.name).join(" "),
        make: () => componentCard(component, label, own),
        card: { component, events: own },
      });
    }
    fill(byId("board"), this.#whole.element, this.#nothing);
  }

  /** @param {boolean} open */
  unfold(open) {
    this.#whole.unfold(open);
  }

  /**
   * @param {Situation} situation
   * @param {Filter} matches
   */
  update(situation, matches) {
    this.#whole.update(situation, matches);
    this.#nothing.hidden = this.#whole.leaves().some((leaf) => matches(leaf.words));
  }

  /**
   * The group that a name lies in, and the name within it.
   * @param {string} name
   */
  #home(name) {
    const parts = name.split(".");
    const path = parts.includes("") ? [name] : parts;
    return {
      group: path.slice(0, -1).reduce((group, it) => group.inner(it), this.#whole),
      label: path[path.length - 1],
    };
  }
}

/**
 * `Gate` for `Gate[1][2]`.
 * @param {string} name
 */
function familyOf(name) {
  return name.replace(/(?<=.)(\[[^\]]*\])+$/, "");
}

/** An event's button is on the card whose name it bears, or else on that of the first plant that has it. */
function eventsOfCards() {
  /** @type {Map<number, Component>} */
  const owners = new Map();
  for (const component of outline.components.filter((it) => it.reason === null)) {
    for (const event of component.alphabet.filter((it) => it !== TICK && !inputOf.has(it))) {
      if (!owners.has(event) || outline.events[event].name.startsWith(`${component.name}.`))
        owners.set(event, component);
    }
  }
  return new Map(outline.components.map((it) => [it, it.alphabet.filter((event) => owners.get(event) === it)]));
}

/**
 * @param {Component} component
 * @param {string} label
 * @param {number[]} events
 * @returns {Display}
 */
function componentCard(component, label, events) {
  const group = component.name.slice(0, -label.length - 1);
  const nameOf = (/** @type {number} */ event) =>
    localName(localName(outline.events[event].name, component.name), group);
  const picture = component.states.length > 1 ? [drawing(component, nameOf)] : [];
  const readings = component.variables.map((it) => variableReading(it, localName(it.name, component.name)));
  const buttons = events.map((event) => eventButton(event, nameOf(event)));
  const [activity, kind] = [html("span", "activity"), component.reason !== null && html("span", "note", "spec")];
  const element = html(
    "section",
    "card",
    html("div", "head", html("h2", "", label), kind, ...readings.map((it) => it.element), activity),
    html("div", "picture", ...picture.map((it) => it.element)),
    html("div", "events", ...buttons.map((it) => it.element)),
  );
  element.setAttribute("aria-label", component.name);
  // The drawing sets the width, and the buttons share it in equal columns.
  const button = Math.min(WIDEST_BUTTON, Math.max(48, ...events.map((it) => textWidth(nameOf(it), 12, 600))) + 31);
  const columns = Math.ceil(events.length / Math.max(2, Math.sqrt(events.length / 3)));
  const narrowest = Math.max(component.states.length > 1 ? 0 : 220, columns * (button + 5) + 17);
  const widest = Math.max(360, 1.7 * narrowest, 1.7 * Number(picture.at(0)?.element.getAttribute("width") ?? 0));
  for (const [name, size] of Object.entries({ button, narrowest, widest })) {
    element.style.setProperty(`--${name}`, `${Math.ceil(size)}px`);
  }
  return {
    element,
    update(situation) {
      setText(activity, component.states[situation.state.field[component.field]].name);
      for (const part of [...picture, ...readings, ...buttons]) part.update(situation);
    },
  };
}
