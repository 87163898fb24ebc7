// The run as a timing chart. A column begins wherever something changes, and grows with the logarithm of its time.

import { TICK, outline } from "./data.js";
import { byId, fill, html, setText, svg, textWidth } from "./dom.js";
import { looksAlike } from "./run.js";
import { DEADLINES, isWaiting } from "./supervisor.js";
import { clipped, counted, duration, stopwatch, valueText } from "./words.js";

/** @import { Filter } from "./board.js" */
/** @import { Run } from "./run.js" */
/** @import { State } from "./supervisor.js" */

/**
 * @typedef {object} Column
 * @property {number} moment The index of the one at which it begins.
 * @property {string} label
 * @property {number} time
 * @property {number} ticks
 * @property {State} first
 * @property {State} last
 * @typedef {Column & { x: number, width: number }} PlacedColumn
 * @typedef {object} Lane
 * @property {string} name
 * @property {(state: State) => number} value
 * @property {(state: State) => { text: string, kind: string }} look Of a stretch that ends in this state.
 * @property {(before: State, after: State) => boolean} [restarts] Whether a new stretch begins with the same value.
 */

const [MOST_COLUMNS, MOST_LANES, MOST_IDLE_LANES] = [150, 40, 5];
/** In pixels, as in `page.css`. */
const [AXIS_HEIGHT, LANE_HEIGHT, CHART_TYPE] = [34, 20, 11];

/** @type {Lane[]} */
const LANES = [
  ...outline.components.flatMap(({ name, field, states, variables }) => [
    ...(states.length > 1 ? [fieldLane({ name, field, least: 0, most: 0, names: states.map((it) => it.name) })] : []),
    ...variables.map(fieldLane),
  ]),
  ...outline.inputs.map((input) => fieldLane(input.variable)),
  ...outline.requirements.flatMap(({ title, deadline }) => (deadline === null ? [] : [deadlineLane(title, deadline)])),
];

/**
 * @param {Run} run
 * @param {Filter} matches
 */
export function drawChart(run, matches) {
  const columns = placed(lastColumns(run));
  const matching = LANES.filter((lane) => matches(lane.name));
  const changes = (/** @type {Lane} */ { value }) => columns.some((it) => value(it.first) !== value(columns[0].first));
  const lanes = (matching.length > MOST_IDLE_LANES ? matching.filter(changes) : matching).slice(0, MOST_LANES);
  const notes = [
    columns[0].moment > 0 && `the last ${columns.length} changes`,
    lanes.length < matching.length && `${lanes.length} of ${counted(matching.length, "lane")}: those that change`,
    columns.length > 1 && "press a column to go back to it",
  ];
  setText(byId("chart-note"), notes.filter(Boolean).join(" · "));
  const { x, width } = columns[columns.length - 1];
  const size = { width: x + width + 12, height: LANE_HEIGHT * lanes.length + 4 };
  const bars = lanes.flatMap((lane, row) => laneShapes(lane, columns, row * LANE_HEIGHT + 2));
  const rules = columns.map((it) => svg("rect", { class: "column", "data-moment": it.moment, x: it.x, width: it.width, height: "100%" }));
  const names = lanes.map((lane) => Object.assign(html("div", "", lane.name), { title: lane.name }));
  const chart = byId("chart");
  fill(
    chart,
    html("div", "corner", html("div", "", "event"), html("div", "", outline.timed && outline.tickMicros === null ? "tick" : outline.timed ? "time" : "step")),
    svg("svg", { class: "axis", width: size.width, height: AXIS_HEIGHT }, ...columns.map(axisShape)),
    html("div", "names", ...names),
    svg("svg", { class: "lanes", ...size }, ...rules, ...bars),
  );
  chart.scrollLeft = chart.scrollWidth;
}

/** @param {Run} run */
function lastColumns({ moments, cursor }) {
  /** @type {Column[]} */
  const columns = [];
  for (let moment = cursor, end = cursor; moment >= 0 && columns.length < MOST_COLUMNS; moment--) {
    const { event, time, state } = moments[moment];
    if (moment > 0 && event === TICK && looksAlike(moments[moment - 1].state, state)) continue;
    const label = moment === 0 ? "start" : event === TICK ? "" : clipped(outline.events[event].name, 32);
    columns.unshift({ moment, label, time, ticks: moments[end].time - time, first: state, last: moments[end].state });
    end = moment - 1;
  }
  return columns;
}

/**
 * @param {Column[]} columns
 * @returns {PlacedColumn[]}
 */
function placed(columns) {
  let x = 2;
  return columns.map((column) => {
    const texts = Math.max(textWidth(column.label, CHART_TYPE, 600), textWidth(timeLabel(column), CHART_TYPE));
    const width = Math.ceil(Math.max(48, texts + 12) + 10 * Math.log2(1 + column.ticks));
    x += width;
    return { ...column, x: x - width, width };
  });
}

/** @param {Column} column */
function timeLabel({ time, ticks }) {
  return `${stopwatch(time) ?? time}${ticks > 0 ? ` + ${outline.tickMicros === null ? ticks : duration(ticks)}` : ""}`;
}

/** @param {PlacedColumn} column */
function axisShape(column) {
  const { x, width, label, moment } = column;
  return svg(
    "g",
    {},
    svg("rect", { class: "column", "data-moment": moment, x, width, height: "100%" }),
    svg("text", { class: "label", x: x + 5, y: 9 }, label),
    svg("text", { class: "time", x: x + 5, y: 25 }, timeLabel(column)),
  );
}

/**
 * @param {Lane} lane
 * @param {PlacedColumn[]} columns
 * @param {number} y
 */
function laneShapes({ value, look, restarts }, columns, y) {
  /** @type {import("./dom.js").Child[]} */
  const shapes = [];
  for (let first = 0, next = 1; next <= columns.length; next++) {
    const [{ last, x: left, width: own }, later] = [columns[next - 1], columns.at(next)];
    if (later && value(later.first) === value(last) && !restarts?.(last, later.first)) continue;
    const [{ text, kind }, { x }] = [look(last), columns[first]];
    const width = left + own - x - 2;
    const fits = Math.floor((text.length * (width - 8)) / (textWidth(text, CHART_TYPE) || 1));
    shapes.push(svg("rect", { class: `bar ${kind}`, x: x + 1, y, width, height: LANE_HEIGHT - 3, rx: 3 }));
    // The chart is scrolled to its end, so a long stretch that reaches there is named there too.
    const atEnd = !later && width > 600 && svg("text", { class: "last", x: x + width - 4, y: y + 9 }, text);
    shapes.push(svg("text", { x: x + 5, y: y + 9 }, clipped(text, Math.max(fits, 2))), atEnd);
    first = next;
  }
  return shapes;
}

/**
 * @param {import("./data.js").Variable} variable
 * @returns {Lane}
 */
function fieldLane(variable) {
  return {
    name: variable.name,
    value: (state) => state.field[variable.field],
    look(state) {
      const offset = state.field[variable.field];
      return { text: valueText(variable, offset), kind: `shade-${offset === 0 ? 0 : 1 + ((offset - 1) % 4)}` };
    },
  };
}

/**
 * @param {string} name
 * @param {number} deadline
 * @returns {Lane}
 */
function deadlineLane(name, deadline) {
  const { bound } = DEADLINES[deadline];
  return {
    name,
    value: (state) => Number(isWaiting(state, deadline)),
    restarts: (before, after) => after.slack[deadline] > before.slack[deadline],
    look: (state) =>
      isWaiting(state, deadline)
        ? { text: `waited ${duration(bound - state.slack[deadline])} of ${duration(bound)}`, kind: "waiting" }
        : { text: "", kind: "met" },
  };
}
