// A component as boxes and arrows, with its current activity lit.

import { outline } from "./data.js";
import { fill, html, svg, textWidth } from "./dom.js";
import { place, runsThrough } from "./placement.js";
import { move } from "./supervisor.js";
import { clipped, counted } from "./words.js";

/** @import { Component, DrawnEdge } from "./data.js" */
/** @import { Point } from "./placement.js" */
/** @import { Situation } from "./situation.js" */

/**
 * @typedef {{ element: Element, update: (situation: Situation) => void }} Display
 * @typedef {Point & { width: number }} Box By its middle.
 * @typedef {{ source: number, target: number, edges: DrawnEdge[], label: string, width: number }} Arrow
 * @typedef {{ path: string, tip: Point, from: Point, label: Point, reach: Point }} Route
 */

const [MOST_STATES, MOST_ARROWS, MOST_WAYS_ON] = [24, 48, 12];
const [LONGEST_NAME, LONGEST_LABEL] = [24, 26];
/** A drawing is spread out by one of these where that parts its labels. */
const SPREADS = [1, 1.4, 1.9];
/** In pixels. The sizes of the type are those of `page.css`. */
const [STATE_TYPE, LABEL_TYPE, LABEL_HEIGHT, BOX_HEIGHT, ROW_HEIGHT, LEAST_GAP] = [12, 11, 13, 24, 62, 40];

/**
 * @param {Component} component
 * @param {(event: number) => string} nameOf
 * @returns {Display}
 */
export function drawing(component, nameOf) {
  const arrows = arrowsOf(component, nameOf);
  if (component.states.length > MOST_STATES || arrows.length > MOST_ARROWS) return surroundings(component, nameOf);
  const names = component.states.map((state) => clipped(state.name, LONGEST_NAME));
  const cells = place(
    names.length,
    arrows.map((it) => [it.source, it.target]),
    component.initial,
  );
  const layouts = SPREADS.map((spread) => {
    const boxes = boxesAt(cells, names, arrows, spread);
    const routes = arrows.map((it) => (it.source === it.target ? loop : line)(it, arrows, cells, boxes));
    return { boxes, routes, crowded: crowdedLabels(arrows, routes) };
  });
  const { boxes, routes, crowded } = layouts.reduce((a, b) => (b.crowded.length < a.crowded.length ? b : a));
  const states = boxes.map((box, state) => stateShape(box, names[state], component.states[state]));
  const shapes = arrows.map((arrow, index) => arrowShape(arrow, routes[index]));
  crowded.forEach((index) => shapes[index].classList.add("crowded"));
  const extents = [
    ...boxes.map(({ x, y, width }) => [x, y, width / 2 + 4, BOX_HEIGHT / 2 + 4]),
    ...routes.map(({ label }, index) => [label.x, label.y, arrows[index].width / 2 + 2, LABEL_HEIGHT / 2 + 1]),
    ...routes.map(({ reach }) => [reach.x, reach.y, 2, 2]),
  ];
  const [left, top] = [0, 1].map((axis) => Math.floor(Math.min(...extents.map((it) => it[axis] - it[axis + 2]))));
  const [right, bottom] = [0, 1].map((axis) => Math.ceil(Math.max(...extents.map((it) => it[axis] + it[axis + 2]))));
  const [width, height] = [right - left, bottom - top];
  const frame = { class: "drawing", role: "img", width, height, viewBox: `${left} ${top} ${width} ${height}` };
  const element = svg("svg", frame, ...shapes, ...states);
  return {
    element,
    update(situation) {
      const { state } = situation;
      const current = state.field[component.field];
      element.setAttribute("aria-label", `${component.name} is in ${component.states[current].name}`);
      states.forEach((shape, index) => shape.classList.toggle("current", index === current));
      arrows.forEach(({ source, target, edges }, index) => {
        const leadsThere = (/** @type {DrawnEdge} */ edge) => move(state, edge[1])?.field[component.field] === target;
        const open = source === current ? edges.filter(leadsThere) : [];
        shapes[index].classList.toggle("leaving", source === current);
        shapes[index].classList.toggle("open", open.length > 0);
        const isBarred = source === current && edges.every((edge) => situation.status(edge[1]) === "refused");
        shapes[index].classList.toggle("barred", isBarred);
        const pressed = isBarred ? edges : open;
        if (pressed.length === 1) shapes[index].dataset.event = String(pressed[0][1]);
        else delete shapes[index].dataset.event;
      });
    },
  };
}

/**
 * For a component that is too large to draw: the edges out of its current activity.
 * @param {Component} component
 * @param {(event: number) => string} nameOf
 * @returns {Display}
 */
function surroundings(component, nameOf) {
  const element = html("div", "surroundings");
  const size = `${counted(component.states.length, "state")} and ${counted(component.edges.length, "edge")}`;
  return {
    element,
    update({ state }) {
      const edges = component.edges.filter(([source]) => source === state.field[component.field]);
      const ways = edges
        .slice(0, MOST_WAYS_ON)
        .map(([, event, target, clauses]) =>
          html("li", "", `${nameOf(event)} ${clauses} → `, html("b", "", component.states[target].name)),
        );
      const more = edges.length > ways.length && html("li", "note", `and ${edges.length - ways.length} more`);
      fill(
        element,
        html("p", "note", `With ${size} it is too large to draw. From here:`),
        html("ul", "", ...ways, more),
      );
    },
  };
}

/**
 * One for all the edges between two states.
 * @param {Component} component
 * @param {(event: number) => string} nameOf
 * @returns {Arrow[]}
 */
function arrowsOf(component, nameOf) {
  /** @type {Map<string, DrawnEdge[]>} */
  const bundles = new Map();
  for (const edge of component.edges) {
    const key = `${edge[0]} ${edge[2]}`;
    if (!bundles.get(key)?.push(edge)) bundles.set(key, [edge]);
  }
  return [...bundles.values()].map((edges) => {
    const names = [...new Set(edges.map((edge) => nameOf(edge[1])))];
    const fits = names.join(", ").length <= LONGEST_LABEL || names.length === 1;
    const label = fits ? clipped(names.join(", "), LONGEST_LABEL) : `${clipped(names[0], 18)} +${names.length - 1}`;
    return { source: edges[0][0], target: edges[0][2], edges, label, width: textWidth(label, LABEL_TYPE, 600) };
  });
}

/**
 * A column is as wide as its widest box, and a gap as wide as the labels in it.
 * @param {Point[]} cells
 * @param {string[]} names
 * @param {Arrow[]} arrows
 * @param {number} spread
 * @returns {Box[]}
 */
function boxesAt(cells, names, arrows, spread) {
  const widths = names.map((name) => Math.max(36, textWidth(name, STATE_TYPE, 600) + 16));
  /** @type {number[]} */
  const middles = [];
  for (let column = 0, left = 0; column <= Math.max(...cells.map((cell) => cell.x)); column++) {
    const width = Math.max(0, ...widths.filter((_, state) => cells[state].x === column));
    const near = arrows.filter(
      ({ source, target }) => Math.abs(cells[source].x + cells[target].x - 2 * column - 1) <= 1,
    );
    middles.push(left + width / 2);
    left += width + Math.max(LEAST_GAP * spread ** 2, ...near.map((arrow) => arrow.width + 16));
  }
  return cells.map(({ x, y }, state) => ({ x: middles[x], y: y * ROW_HEIGHT * spread, width: widths[state] }));
}

/**
 * The arrows whose label lies on another. Theirs is shown only while they leave the current activity.
 * @param {Arrow[]} arrows
 * @param {Route[]} routes
 */
function crowdedLabels(arrows, routes) {
  const overlap = (/** @type {number} */ a, /** @type {number} */ b) =>
    Math.abs(routes[a].label.x - routes[b].label.x) < (arrows[a].width + arrows[b].width) / 2 &&
    Math.abs(routes[a].label.y - routes[b].label.y) < LABEL_HEIGHT;
  return [...arrows.keys()].filter((a) => arrows.some((_, b) => a !== b && overlap(a, b)));
}

/**
 * Straight, and beside the arrow back if there is one. It bends only to pass a box.
 * @param {Arrow} arrow
 * @param {Arrow[]} arrows
 * @param {Point[]} cells
 * @param {Box[]} boxes
 * @returns {Route}
 */
function line({ source, target, width }, arrows, cells, boxes) {
  const [a, b] = [boxes[source], boxes[target]];
  const length = Math.hypot(b.x - a.x, b.y - a.y);
  const normal = { x: (b.y - a.y) / length, y: (a.x - b.x) / length };
  const aside = (/** @type {Point} */ { x, y }, /** @type {number} */ by) => ({
    x: x + by * normal.x,
    y: y + by * normal.y,
  });
  const hasTwin = arrows.some((other) => other.source === target && other.target === source);
  const isBent = cells.some((cell) => runsThrough(cells[source], cells[target], cell));
  const shift = hasTwin && !isBent ? 4 : 0;
  const bend = isBent ? 2 * (26 + 30 * Math.abs(normal.x)) : shift;
  const control = aside({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 }, bend);
  const [start, tip] = [a, b].map((box) => onBorder(box, aside(box, shift), control));
  const ends = { x: (start.x + tip.x) / 2, y: (start.y + tip.y) / 2 };
  const middle = isBent ? { x: (ends.x + control.x) / 2, y: (ends.y + control.y) / 2 } : ends;
  // A lone label lies on its arrow, or above it where it would hide a level one.
  const clearance = (Math.abs(normal.x) * width + Math.abs(normal.y) * LABEL_HEIGHT) / 2 + 2;
  const label = shift
    ? aside(middle, clearance)
    : { x: middle.x, y: middle.y - (a.y === b.y && !isBent ? clearance : 0) };
  const path = `M${pair(start)}${isBent ? `Q${pair(control)} ` : "L"}${pair(tip)}`;
  return { path, tip, from: isBent ? control : start, label, reach: middle };
}

/**
 * Above or below its box, wherever fewer arrows are. With a neighbour straight ahead it moves to the corner.
 * @param {Arrow} arrow
 * @param {Arrow[]} arrows
 * @param {Point[]} cells
 * @param {Box[]} boxes
 * @returns {Route}
 */
function loop({ source, width }, arrows, cells, boxes) {
  const [box, cell] = [boxes[source], cells[source]];
  const others = arrows.flatMap((it) => (it.source === source ? [it.target] : it.target === source ? [it.source] : []));
  const crowd = (/** @type {number} */ way) => others.filter((it) => Math.sign(cells[it].y - cell.y) === way).length;
  const way = crowd(1) < crowd(-1) ? 1 : -1;
  const isCornered = others.some((it) => cells[it].x === cell.x && Math.sign(cells[it].y - cell.y) === way);
  const [x, y] = [box.x + (isCornered ? box.width / 2 - 6 : 0), box.y + way * (BOX_HEIGHT / 2 + 1)];
  const [tip, from] = [
    { x: x + 5, y },
    { x: x + 14, y: y + way * 20 },
  ];
  const path = `M${pair({ x: x - 5, y })}C${pair({ x: x - 14, y: from.y })} ${pair(from)} ${pair(tip)}`;
  const label = isCornered ? { x: x + 13 + width / 2, y: y + way * 8 } : { x, y: y + way * 23 };
  return { path, tip, from, label, reach: { x, y: y + way * 16 } };
}

/**
 * Where the ray from a point inside the box leaves it.
 * @param {Box} box
 * @param {Point} inside
 * @param {Point} toward
 */
function onBorder(box, inside, toward) {
  const [dx, dy] = [toward.x - inside.x, toward.y - inside.y];
  const across = Math.abs(dx) < 0.01 ? Infinity : (box.x + Math.sign(dx) * (box.width / 2 + 2) - inside.x) / dx;
  const down = Math.abs(dy) < 0.01 ? Infinity : (box.y + Math.sign(dy) * (BOX_HEIGHT / 2 + 2) - inside.y) / dy;
  return { x: inside.x + dx * Math.min(across, down), y: inside.y + dy * Math.min(across, down) };
}

/**
 * @param {Box} box
 * @param {string} name
 * @param {Component["states"][number]} state
 */
function stateShape({ x, y, width }, name, state) {
  const border = (/** @type {string} */ kind, /** @type {number} */ inset) => {
    const [across, down] = [width - 2 * inset, BOX_HEIGHT - 2 * inset];
    return svg("rect", { class: kind, x: x - across / 2, y: y - down / 2, width: across, height: down, rx: 7 - inset });
  };
  const title = svg("title", {}, state.marked ? `${state.name}, marked` : state.name);
  return svg(
    "g",
    { class: "state" },
    title,
    border("box", 0),
    state.marked && border("mark", 2.5),
    svg("text", { x, y }, name),
  );
}

/**
 * @param {Arrow} arrow
 * @param {Route} route
 */
function arrowShape({ edges, label: text, width }, { path, tip, from, label }) {
  const angle = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  const isCommand = edges.some((edge) => outline.events[edge[1]].prohibitible);
  const lines = edges
    .slice(0, MOST_WAYS_ON)
    .map(([, event, , clauses]) => `${outline.events[event].name} ${clauses}`.trim());
  return svg(
    "g",
    { class: isCommand ? "arrow" : "arrow of-plant" },
    svg("title", {}, lines.join("\n")),
    svg("path", { class: "shaft", d: path }),
    svg("path", { class: "head", d: "M.5 0l-7-3.2v6.4z", transform: `translate(${pair(tip)}) rotate(${angle})` }),
    svg("rect", { x: label.x - width / 2, y: label.y - LABEL_HEIGHT / 2, width, height: LABEL_HEIGHT, rx: 3 }),
    svg("text", label, text),
  );
}

/** @param {Point} point */
function pair({ x, y }) {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}
