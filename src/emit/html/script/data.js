// The data in the page: the plan, which decides, and the outline, which is only shown.

/**
 * @typedef {{ columns: string[], first: number, cells: (number | string)[] }} PackedTable
 * @typedef {object} Plan What every target of generated code runs. `emit/code` explains its tables.
 * @property {number[]} initial
 * @property {[number, number]} timerFields
 * @property {Record<string, string>} operations
 * @property {number | null} firstCondition
 * @property {number} root
 * @property {number | null} commandRoot
 * @property {string} policy
 * @property {Partial<Record<string, PackedTable>>} tables
 */

/**
 * @typedef {object} ModelEvent
 * @property {string} name
 * @property {string} word The name as `--events` takes it.
 * @property {boolean} prohibitible
 * @property {boolean} forcible
 * @property {boolean} internal
 * @property {number} lower
 * @property {number | null} upper
 * @property {number | null} timer The field that counts its ticks.
 * @property {string | null} pause The condition under which it is paused.
 */

/**
 * @typedef {{ text: string, place: string }} Source
 * @typedef {{ name: string, field: number, least: number, most: number, names: string[] | null }} Variable
 * @typedef {{ variable: Variable, changes: number[] }} Input `changes` has the event that leads to each value.
 * @typedef {{ name: string, value: number, names: string[] | null }} Output `value` is an expression.
 * @typedef {[source: number, event: number, target: number, clauses: string]} DrawnEdge
 * @typedef {object} Component
 * @property {string} name
 * @property {number} field
 * @property {{ name: string, marked: boolean }[]} states
 * @property {number} initial
 * @property {DrawnEdge[]} edges Without the loops that are only implied.
 * @property {number[]} alphabet
 * @property {Variable[]} variables
 * @property {number | null} reason The number of its refusals. Null for a plant.
 * @property {Source | null} source
 */

/**
 * @typedef {{ field: number, ticks: number, runs: number }} Dwell `runs` is an expression.
 * @typedef {object} Requirement
 * @property {string} title
 * @property {Source} source
 * @property {number | null} reason The number of its refusals.
 * @property {number | null} deadline Its row among the plan's deadlines.
 * @property {number[]} events Those of an `only when`.
 * @property {{ text: string, holds: number }[]} terms The parts of its condition, each with its expression.
 * @property {Dwell | null} dwell
 */

/**
 * @typedef {object} Outline
 * @property {string} title
 * @property {string} version
 * @property {boolean} timed
 * @property {string | null} tickMicros
 * @property {boolean} servesInTurn
 * @property {ModelEvent[]} events
 * @property {Component[]} components
 * @property {Input[]} inputs
 * @property {Output[]} outputs
 * @property {Requirement[]} requirements
 * @property {Variable[]} open The parts of the first state that can be chosen.
 * @property {number[]} firstValues For each of those, a value less its least. Together they are kept.
 * @property {Record<string, string>} operations
 * @property {PackedTable} instructions The outline's own expressions.
 */

/**
 * `added` has the rules that synthesis added, unless they were too much work to find.
 * @type {{ plan: Plan, outline: Outline, added: { text: string, ofEvents: (string | null)[] } | null }}
 */
export const { plan, outline, added } = JSON.parse(document.getElementById("data")?.textContent ?? "");

/** No event has this number in an untimed model. */
export const TICK = outline.timed ? 0 : -1;
export const EVENTS = outline.events.map((_, event) => event);

/** The input that each of its events changes. */
export const inputOf = new Map(outline.inputs.flatMap((input) => input.changes.map((event) => [event, input])));

/**
 * The rows of a table of the plan. It leaves out a table without rows, and a column that would be all 0.
 * @template {string} Column
 * @param {string} name
 * @param {Column[]} columns
 * @returns {Record<Column, number>[]}
 */
export function rowsOf(name, columns) {
  const table = plan.tables[name];
  if (!table) return [];
  const width = table.columns.length;
  const places = columns.map((column) => table.columns.indexOf(column));
  return Array.from({ length: table.cells.length / width }, (_, index) => {
    const row = /** @type {Record<Column, number>} */ ({});
    places.forEach((place, n) => (row[columns[n]] = place < 0 ? 0 : Number(table.cells[index * width + place])));
    return row;
  });
}
