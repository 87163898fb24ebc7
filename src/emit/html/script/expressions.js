// Runs the bytecode of `emit/code/bytecode.rs`. Values are BigInts, since a guard may use all of 64 bits.

import { outline, plan } from "./data.js";

/** @import { PackedTable } from "./data.js" */

/**
 * As in the model, BigInt's `/` rounds toward zero and its `%` has the sign of the dividend.
 * @type {Record<string, (a: bigint, b: bigint) => bigint>}
 */
const BINARIES = {
  EQUAL: (a, b) => (a === b ? 1n : 0n),
  UNEQUAL: (a, b) => (a !== b ? 1n : 0n),
  LESS: (a, b) => (a < b ? 1n : 0n),
  AT_MOST: (a, b) => (a <= b ? 1n : 0n),
  GREATER: (a, b) => (a > b ? 1n : 0n),
  AT_LEAST: (a, b) => (a >= b ? 1n : 0n),
  ADD: (a, b) => a + b,
  SUBTRACT: (a, b) => a - b,
  MULTIPLY: (a, b) => a * b,
  DIVIDE: (a, b) => a / b,
  REMAINDER: (a, b) => a % b,
  MIN: (a, b) => (a < b ? a : b),
  MAX: (a, b) => (a > b ? a : b),
};

class Expressions {
  /**
   * @param {PackedTable | undefined} table
   * @param {Record<string, string>} operations
   */
  constructor(table, operations) {
    const cells = table?.cells ?? [];
    this.instructions = Array.from({ length: cells.length / 4 }, (_, row) => {
      const [op, slot, operand, number] = cells.slice(4 * row, 4 * row + 4);
      return { op: operations[op], slot: Number(slot), operand: Number(operand), number: BigInt(number) };
    });
    /** @type {bigint[]} */
    this.registers = [];
  }

  /**
   * Expression 0 is `true`.
   * @param {number[]} field
   * @param {number} expression
   */
  holds(field, expression) {
    return expression === 0 || this.evaluate(field, expression) !== 0n;
  }

  /**
   * @param {number[]} field
   * @param {number} row Where the expression starts.
   */
  evaluate(field, row) {
    const r = this.registers;
    for (;;) {
      const { op, slot, operand, number } = this.instructions[row++];
      if (op === "END") return r[0];
      else if (op === "NUMBER") r[slot] = number;
      else if (op === "READ") r[slot] = BigInt(field[operand]) + number;
      else if (op === "IS") r[slot] = field[operand] === Number(number) ? 1n : 0n;
      else if (op === "NOT") r[slot] = r[slot] === 0n ? 1n : 0n;
      else if (op === "AND") row = r[slot] === 0n ? operand : row;
      else if (op === "OR") row = r[slot] !== 0n ? operand : row;
      else if (op === "SKIP") row += Number(r[slot]);
      else if (op === "CASE") [r[slot], row] = [number, operand];
      else r[slot] = BINARIES[op](r[slot], r[slot + 1]);
    }
  }
}

/** The expressions of the plan. */
export const planned = new Expressions(plan.tables.instructions, plan.operations);
/** Those of the outline. */
export const shown = new Expressions(outline.instructions, outline.operations);
