// The run as a timing chart. A column begins wherever something changes, and grows with the logarithm of its time.

import { TICK, outline } from "./data.js";
import { byId, fill, html, setText, textWidth } from "./dom.js";
import { DEADLINES, isWaiting } from "./supervisor.js";
import { clipped, counted, duration, partOf, stopwatch, valueText } from "./words.js";

/** @import { Filter } from "./board.js" */
/** @import { Variable } from "./data.js" */
/** @import { Run } from "./run.js" */
/** @import { State } from "./supervisor.js" */

/**
 * @typedef {object} Column
 * @property {number} moment The index of the one at which it begins.
 * @property {string} label
 * @property {string} span When it begins, and for how long it lasts.
 * @property {number} width
 * @property {State} first
 * @property {State} last
 */

/**
 * @typedef {object} Lane
 * @property {string} name
 * @property {(state: State) => number} value
 * @property {(state: State) => { text: string, kind: string }} look Of a bar that ends in this state.
 * @property {number} [deadline]
 */

const [MOST_COLUMNS, MOST_LANES, MOST_IDLE_LANES, LONGEST_EVENT] = [150, 40, 6, 32];
/** In pixels, as in `page.css`. */
const CHART_TYPE = 11;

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
  const columns = lastColumns(run);
  const matching = LANES.filter((lane) => matches(lane.name));
  const isBusy = (/** @type {Lane} */ { value, deadline }) =>
    columns.some((it) => value(it.first) !== (deadline === undefined ? value(columns[0].first) : 0));
  const lanes = (matching.length > MOST_IDLE_LANES ? matching.filter(isBusy) : matching).slice(0, MOST_LANES);
  const notes = [
    columns[0].moment > 0 && `the last ${columns.length} changes`,
    lanes.length < matching.length && `${counted(matching.length - lanes.length, "quiet lane")} left out`,
    columns.length > 1 && "press an event to go back to it",
  ];
  setText(byId("chart-note"), notes.filter(Boolean).join(" · "));
  const unit = outline.tickMicros !== null ? "time" : outline.timed ? "tick" : "step";
  const chart = byId("chart");
  const widest = Math.max(50, ...lanes.map((lane) => textWidth(lane.name, CHART_TYPE)));
  chart.style.setProperty("--names", `${Math.min(Math.ceil(widest), 200) + 26}px`);
  fill(
    chart,
    html("div", "axis", html("div", "name", html("div", "", "event"), html("div", "", unit)), ...columns.map(heading)),
    ...lanes.map((lane) => {
      const name = Object.assign(html("div", "name", lane.name), { title: lane.name });
      return html("div", "lane", name, ...bars(lane, columns));
    }),
  );
  chart.scrollLeft = chart.scrollWidth;
}

/** @param {Run} run */
function lastColumns({ moments, cursor }) {
  /** @type {Column[]} */
  const columns = [];
  for (let moment = cursor, end = cursor; moment >= 0 && columns.length < MOST_COLUMNS; moment--) {
    const { event, time, state } = moments[moment];
    const isUnchanged = (/** @type {Lane} */ { value }) => value(moments[moment - 1].state) === value(state);
    if (moment > 0 && event === TICK && LANES.every(isUnchanged)) continue;
    const label = moment === 0 ? "start" : clipped(outline.events[event].name, LONGEST_EVENT);
    const ticks = moments[end].time - time;
    const length = outline.tickMicros === null ? ticks : duration(ticks);
    const span = `${stopwatch(time) ?? time}${ticks > 0 ? `  +${length}` : ""}`;
    const texts = Math.max(36, textWidth(label, CHART_TYPE, 600), textWidth(span, CHART_TYPE));
    const width = Math.ceil(texts + 14 + 10 * Math.log2(1 + ticks));
    columns.unshift({ moment, label, span, width, first: state, last: moments[end].state });
    end = moment - 1;
  }
  return columns;
}

/** @param {Column} column */
function heading({ moment, label, span, width }) {
  const cell = html("div", "column", html("b", "", label), html("div", "", span));
  cell.dataset.moment = String(moment);
  cell.style.width = `${width}px`;
  return cell;
}

/**
 * @param {Lane} lane
 * @param {Column[]} columns
 */
function bars({ value, look, deadline }, columns) {
  let width = 0;
  return columns.flatMap(({ last, width: own }, index) => {
    width += own;
    const next = columns.at(index + 1)?.first;
    // A heartbeat ends one wait and starts the next.
    const restarts = next && deadline !== undefined && next.slack[deadline] > last.slack[deadline];
    if (next && value(next) === value(last) && !restarts) return [];
    const { text, kind } = look(last);
    const bar = Object.assign(html("div", `bar ${kind}`, html("span", "", text)), { title: text });
    bar.style.width = `${width}px`;
    width = 0;
    return [bar];
  });
}

/**
 * @param {Variable} variable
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
    deadline,
    value: (state) => Number(isWaiting(state, deadline)),
    look: (state) =>
      isWaiting(state, deadline)
        ? { text: partOf(bound - state.slack[deadline], bound), kind: "waiting" }
        : { text: "", kind: "met" },
  };
}
