// Places the states of a component on a grid, by simulated annealing with a fixed seed.

/**
 * @typedef {{ x: number, y: number }} Point
 * @typedef {[source: number, target: number]} Link
 */

/** What each flaw of a drawing costs. An arrow to the next cell costs about 1. */
const COSTS = { upright: 0.3, crossing: 7, sharedMiddle: 8, throughState: 30, row: 0.8, lateStart: 0.04 };
/** The pairs that may be tested for one drawing, which keeps it to some tenths of a second. */
const MOST_TESTS = 3e7;
const ROUNDS = 6;

/** @type {Map<string, Point[]>} The instances of a template are placed once. */
const placements = new Map();

/**
 * A cell for each state.
 * @param {number} count
 * @param {Link[]} arrows
 * @param {number} initial
 */
export function place(count, arrows, initial) {
  const pairs = arrows.filter(([a, b]) => a !== b).map(([a, b]) => Math.min(a, b) * count + Math.max(a, b));
  const links = [...new Set(pairs)].map((pair) => /** @type {Link} */ ([Math.floor(pair / count), pair % count]));
  const key = JSON.stringify([count, links, initial]);
  const cells = placements.get(key) ?? bestOfRounds(count, links, initial);
  placements.set(key, cells);
  return cells;
}

/**
 * Whether the line from `a` to `b` runs through the cell, which is neither of its ends.
 * @param {Point} a
 * @param {Point} b
 * @param {Point} cell
 */
export function runsThrough(a, b, cell) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const [along, squared] = [(cell.x - a.x) * dx + (cell.y - a.y) * dy, dx * dx + dy * dy];
  return along > 0 && along < squared && side(a, b, cell) ** 2 < 0.12 * squared;
}

/**
 * @param {number} count
 * @param {Link[]} links
 * @param {number} initial
 */
function bestOfRounds(count, links, initial) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const columns = Math.max(3, Math.min(7, Math.ceil(Math.sqrt(2 * count))));
  const size = columns * Math.max(2, Math.ceil((1.5 * count) / columns));
  const tests = 1 + links.length * (links.length / 2 + count);
  const steps = Math.min(30 * count * count, MOST_TESTS / ROUNDS / tests);
  let best = { cost: Infinity, cells: /** @type {Point[]} */ ([]) };
  for (let round = 0; round < ROUNDS; round++) {
    // The first `count` cells are taken, so a swap moves one state or exchanges two.
    const cells = Array.from({ length: size }, (_, n) => ({ x: n % columns, y: Math.floor(n / columns) }));
    let cost = Infinity;
    for (let step = 0; step < steps; step++) {
      const [a, b] = [Math.floor(random() * count), Math.floor(random() * size)];
      [cells[a], cells[b]] = [cells[b], cells[a]];
      const temperature = 10 * 0.02 ** (step / steps);
      const limit = cost - temperature * Math.log(random());
      const changed = costOf(cells.slice(0, count), links, initial, limit);
      if (changed < limit) cost = changed;
      else [cells[a], cells[b]] = [cells[b], cells[a]];
      if (cost < best.cost) best = { cost, cells: cells.slice(0, count) };
    }
  }
  const [left, top] = [Math.min(...best.cells.map((it) => it.x)), Math.min(...best.cells.map((it) => it.y))];
  return best.cells.map(({ x, y }) => ({ x: x - left, y: y - top }));
}

/**
 * @param {Point[]} cells
 * @param {Link[]} links
 * @param {number} initial
 * @param {number} limit The count stops here, mostly before the slow search for crossings.
 */
function costOf(cells, links, initial, limit) {
  let cost = COSTS.lateStart * (cells[initial].x + cells[initial].y);
  let [top, bottom] = [Infinity, 0];
  for (let state = 0; state < cells.length; state++) {
    const { x, y } = cells[state];
    top = Math.min(top, y);
    bottom = Math.max(bottom, y);
    // Among equals, the states read in the order of the source.
    cost += (0.01 * (cells.length - state) * (x + 2 * y)) / cells.length;
  }
  cost += COSTS.row * (bottom - top);
  for (const link of links) {
    const [a, b] = [cells[link[0]], cells[link[1]]];
    cost += (a.x - b.x) ** 2 + (1 + COSTS.upright) * (a.y - b.y) ** 2;
  }
  for (let index = 0; index < links.length && cost < limit; index++) {
    const a = cells[links[index][0]];
    const b = cells[links[index][1]];
    for (const cell of cells) if (runsThrough(a, b, cell)) cost += COSTS.throughState;
    for (let other = 0; other < index; other++) {
      const c = cells[links[other][0]];
      const d = cells[links[other][1]];
      if (side(a, b, c) * side(a, b, d) >= 0 || side(c, d, a) * side(c, d, b) >= 0) continue;
      cost += COSTS.crossing + (a.x + b.x === c.x + d.x && a.y + b.y === c.y + d.y ? COSTS.sharedMiddle : 0);
    }
  }
  return cost;
}

/**
 * Twice the signed area of the triangle: its sign says on which side of the line `c` lies.
 * @param {Point} a
 * @param {Point} b
 * @param {Point} c
 */
function side(a, b, c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}
