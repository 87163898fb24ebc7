// Single keys for the toolbar, and the arrow keys among the events.

import { byId } from "./dom.js";

/**
 * @typedef {object} Shortcut
 * @property {string[]} keys
 * @property {string} does
 * @property {() => void} [action] Without one, the entry is only for the help.
 * @property {string} [button] The id of a button that does the same.
 */

/** @type {Partial<Record<string, [number, number]>>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {Shortcut[]} shortcuts */
export function listen(shortcuts) {
  for (const { keys, does, action, button } of shortcuts) {
    if (!button || !action) continue;
    byId(button).addEventListener("click", action);
    byId(button).title = `${does} (${keys[0]})`;
    byId(button).setAttribute("aria-keyshortcuts", keys[0]);
  }
  document.addEventListener("keydown", (press) => {
    const isTyping = press.target instanceof Element && press.target.matches("input, textarea, main select");
    if (isTyping || press.ctrlKey || press.metaKey || press.altKey || document.querySelector("dialog[open]")) return;
    const action = shortcuts.find((it) => it.keys.includes(press.key.toUpperCase()))?.action;
    const way = press.target instanceof HTMLSelectElement ? undefined : ARROWS[press.key];
    if (action) action();
    if (action || (way && moveFocus(way))) press.preventDefault();
  });
}

/** The controls of the plant that can be seen, in the order of the page. */
export function plantControls() {
  const all = /** @type {NodeListOf<HTMLElement>} */ (byId("board").querySelectorAll("button, summary"));
  return [...all].filter(
    (it) => !(it.matches("summary") ? it.parentElement : it)?.parentElement?.closest("details:not([open])"),
  );
}

/**
 * Left and right go by the order of the page, and up and down to what is nearest. False outside the plant.
 * @param {[number, number]} way
 */
function moveFocus([across, down]) {
  const controls = plantControls();
  const index = controls.findIndex((it) => it === document.activeElement);
  if (index < 0) {
    const isElsewhere = document.activeElement?.closest("aside, #timing");
    if (!isElsewhere) controls.find((it) => it.matches("button") && it.tabIndex === 0)?.focus();
    return !isElsewhere;
  }
  const from = controls[index].getBoundingClientRect();
  const distance = (/** @type {HTMLElement} */ control) => {
    const to = control.getBoundingClientRect();
    const ahead = down > 0 ? to.top - from.bottom : from.top - to.bottom;
    return ahead < -2 ? Infinity : 2 * ahead + Math.abs(to.left - from.left);
  };
  const distances = across === 0 ? controls.map(distance) : [];
  const least = Math.min(...distances);
  controls[least < Infinity ? distances.indexOf(least) : index + across]?.focus();
  return true;
}
