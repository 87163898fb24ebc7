// Buttons, switches and readings. Whatever has `data-event` takes that event when it is pressed.

import { outline } from "./data.js";
import { html, icon, setText } from "./dom.js";
import { shown } from "./expressions.js";
import { valueText } from "./words.js";

/** @import { Input, Output, Variable } from "./data.js" */
/** @import { Display } from "./drawing.js" */
/** @import { Situation } from "./situation.js" */

/** An input with more values is typed in. */
const MOST_OPTIONS = 64;

/**
 * @param {number} event
 * @param {string} label
 * @returns {Display & { element: HTMLElement }}
 */
export function eventButton(event, label) {
  const { name, lower, upper } = outline.events[event];
  const [caption, timer] = [html("span", "caption"), html("span", "timer")];
  let sign = icon("impossible");
  const element = html("button", "event", sign, html("span", "name", label), caption, timer);
  return {
    element,
    update(situation) {
      const [status, before] = [situation.status(event), element.dataset.status];
      if (status !== before) sign.replaceWith((sign = icon(status)));
      standFor(element, event, situation);
      // Tab passes over what the plant cannot do. The arrow keys reach it.
      element.tabIndex = status === "impossible" ? -1 : 0;
      element.setAttribute("aria-label", `${name}, ${situation.caption(event)}`);
      setText(caption, situation.caption(event));
      const isTiming = status === "early" || (upper !== null && status !== "impossible") || situation.isPaused(event);
      timer.hidden = !isTiming || (upper ?? lower) === 0;
      timer.style.setProperty("--part", String(situation.elapsed(event) / (upper || lower || 1)));
    },
  };
}

/**
 * @param {HTMLElement} element
 * @param {number} event
 * @param {Situation} situation
 */
export function standFor(element, event, situation) {
  Object.assign(element.dataset, { event, status: situation.status(event) });
  // Not `disabled`, which would take away the focus and with it the reason.
  element.setAttribute("aria-disabled", String(situation.reason(event) !== 0));
}

/**
 * A switch for a `bool`, and else a field. A field's `data-changes` is the event that leads to its least value.
 * @param {Input} input
 * @param {string} label
 * @returns {Display}
 */
export function inputControl({ variable, changes }, label) {
  if (isBoolean(variable)) {
    const element = html("button", "switch", html("span", "knob"), label);
    element.setAttribute("role", "switch");
    element.setAttribute("aria-label", variable.name);
    return {
      element,
      update(situation) {
        const value = situation.state.field[variable.field];
        standFor(element, changes[1 - value], situation);
        element.setAttribute("aria-checked", String(value === 1));
      },
    };
  }
  const field = valueField(variable);
  field.element.dataset.changes = String(changes[0]);
  let seen = -1;
  return {
    element: html("label", "level", label, field.element),
    update(situation) {
      const { state } = situation;
      field.element.querySelectorAll("option").forEach((option, offset) => {
        option.setAttribute("aria-disabled", String(situation.reason(changes[offset]) !== 0));
      });
      // What is being typed stays, unless the level has changed.
      if (seen !== state.field[variable.field] || !field.element.matches("input:focus")) {
        field.set((seen = state.field[variable.field]));
      }
    },
  };
}

/**
 * A field for the values of a variable. They go in and out less the least, and `get` gives null for no such value.
 * @param {Variable} variable
 */
export function valueField(variable) {
  const count = variable.most - variable.least + 1;
  const isListed = variable.names !== null || count <= MOST_OPTIONS;
  const option = (/** @type {unknown} */ _, /** @type {number} */ offset) =>
    new Option(valueText(variable, offset), String(variable.least + offset));
  const element = isListed
    ? html("select", "", ...Array.from({ length: count }, option))
    : Object.assign(html("input", ""), { type: "number", min: variable.least, max: variable.most });
  element.setAttribute("aria-label", variable.name);
  return {
    element,
    get: () => offsetIn(element, variable),
    set: (/** @type {number} */ offset) => void (element.value = String(variable.least + offset)),
  };
}

/**
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {Variable} variable
 */
export function offsetIn(field, { least, most }) {
  const value = field.value === "" ? NaN : Number(field.value);
  return Number.isInteger(value) && least <= value && value <= most ? value - least : null;
}

/**
 * @param {Variable} variable
 * @param {string} label
 * @returns {Display}
 */
export function variableReading(variable, label) {
  const value = html("b", "");
  return {
    element: html("span", "reading", `${label} `, value),
    update: ({ state }) => setText(value, valueText(variable, state.field[variable.field])),
  };
}

/**
 * @param {Output} output
 * @param {string} label
 * @returns {Display}
 */
export function outputReading(output, label) {
  const isLamp = isBoolean(output);
  const value = html("b", isLamp ? "lamp" : "");
  const element = html("span", "reading output", ...(isLamp ? [value, label] : [`${label} `, value]));
  element.title = `output ${output.name}`;
  return {
    element,
    update({ state }) {
      const number = shown.evaluate(state.field, output.value);
      element.classList.toggle("on", isLamp && number !== 0n);
      setText(value, isLamp ? (number ? "on" : "off") : (output.names?.[Number(number)] ?? String(number)));
    },
  };
}

/** @param {{ names: string[] | null }} signal */
function isBoolean({ names }) {
  return names?.length === 2 && names[0] === "false" && names[1] === "true";
}
