// Makes elements. Every string goes in as text or as an attribute's value, and never as markup.

/** @typedef {Node | string | null | false} Child */

/** Strokes on a square of 16. No font has to supply a sign. */
const ICONS = /** @type {const} */ ({
  restart: "M3.5 3v10M12.5 3.5 6.5 8l6 4.5z",
  undo: "M6 3 2.5 6.5 6 10M3 6.5h6.5a3.3 3.3 0 0 1 0 6.6H7",
  redo: "m10 3 3.5 3.5L10 10M13 6.5H6.5a3.3 3.3 0 0 0 0 6.6H9",
  tick: "m6 3.5 4.5 4.5L6 12.5",
  jump: "m3 3.5 4.5 4.5L3 12.5M12 3v10",
  play: "M4.5 3 13 8l-8.5 5z",
  pause: "M5.5 3v10M10.5 3v10",
  random: "M2.5 2.5h11v11h-11zM5.5 5.5h.01M8 8h.01M10.5 10.5h.01",
  share: "M8 10V2.5M5 5l3-3 3 3M3 9v4.5h10V9",
  theme: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2v12M8 5h4M8 8h5M8 11h4",
  help: "M5.3 5.7a2.7 2.7 0 1 1 4 2.4C8.4 8.6 8 9.1 8 10M8 13h.01",
  enabled: "m3 8.5 3.5 3.5L13 4.5",
  forced: "M9 1.5 3.5 9H8l-1 5.5L12.5 7H8z",
  due: "M8 2.5v7M8 13h.01",
  refused: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M3.8 3.8l8.4 8.4",
  early: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M8 5v3l2 1.5",
  impossible: "M4.5 8h7",
  fails: "m4 4 8 8M12 4l-8 8",
});

/** @typedef {keyof typeof ICONS} IconName */

const ruler = document.createElement("canvas").getContext("2d");
const FONTS = getComputedStyle(document.body).fontFamily;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {Child[]} children
 */
export function html(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  fill(element, ...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

/**
 * Leaves the same children in place, so that the focus stays.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function keep(parent, children) {
  const isSame = children.length === parent.children.length && children.every((it, n) => parent.children[n] === it);
  if (!isSame) fill(parent, ...children);
}

/**
 * Leaves the same text alone, so that a selection in it survives.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {IconName} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}

/**
 * An element of `page.html`.
 * @param {string} id
 */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} text
 * @param {number} size In pixels.
 * @param {number} [weight]
 */
export function textWidth(text, size, weight = 400) {
  if (!ruler) return 0.6 * size * text.length;
  ruler.font = `${weight} ${size}px ${FONTS}`;
  return ruler.measureText(text).width;
}
