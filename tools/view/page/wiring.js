// A graph by its ports: the one that was given, or that of a round under `--changes`.

/**
 * Port p of node v leads to neighbour[firstArc[v] + p - 1].
 * @typedef {{firstArc: number[], neighbour: number[]}} Wiring
 * @typedef {[number, number]} Edge The lower node first.
 */

/** @param {import('reader.js').Reader} reader @param {number} nodes @returns {Wiring} */
export function readWiring(reader, nodes) {
  const firstArc = [0], neighbour = [];
  for (let node = 0; node < nodes; node++) {
    for (let degree = reader.number(); degree; degree--) neighbour.push(reader.number());
    firstArc.push(neighbour.length);
  }
  return { firstArc, neighbour };
}

/** @param {Wiring} wiring @param {number} node */
export const neighboursOf = ({ firstArc, neighbour }, node) =>
  neighbour.slice(firstArc[node], firstArc[node + 1]);

/** @param {Wiring} wiring @param {number} node */
export const degreeOf = ({ firstArc }, node) => firstArc[node + 1] - firstArc[node];

/**
 * The edges of one graph, by whether another has them too.
 * @param {Wiring} wiring @param {Wiring} other
 */
export function compareEdges(wiring, other) {
  const nodes = wiring.firstArc.length - 1, lastSeenFrom = new Int32Array(nodes).fill(-1);
  /** @type {{shared: Edge[], own: Edge[]}} */
  const edges = { shared: [], own: [] };
  for (let node = 0; node < nodes; node++) {
    for (const far of neighboursOf(other, node)) lastSeenFrom[far] = node;
    for (const far of neighboursOf(wiring, node))
      if (node < far) (lastSeenFrom[far] === node ? edges.shared : edges.own).push([node, far]);
  }
  return edges;
}
