// The adversary in the picture: edges that come and go, active robots, and where robots were lost.
import { IS_ACTIVE } from 'adversity.js';
import { ACTIVITY, CUT_EDGE, FRESH_EDGE, LIVE_EDGE, LOSS, PAPER, TRAIL, tint } from 'colours.js';
import { centresOf, drawNodes, nodeRadius } from 'picture.js';
import { cross, line } from 'shapes.js';
import { NOWHERE } from 'swarm.js';

/**
 * @typedef {import('camera.js').Camera} Camera
 * @typedef {import('swarm.js').Swarm} Swarm
 * @typedef {import('shapes.js').Shape} Shape
 * @typedef {import('wiring.js').Edge} Edge
 * @typedef {{node: number, robot: number, count: number, fresh: boolean, x: number, y: number,
 *   radius: number}} Grave Stands for all that were lost on a node. `robot` is the latest.
 */

/** The gap between nodes, in pixels, from which a grave says whose it is. */
const ROOM_FOR_EPITAPHS = 44;

/** @param {Camera} camera @param {Edge[]} edges */
const curvesOf = (camera, edges) =>
  edges.flatMap(([a, b]) => camera.sees(a, b) ? camera.curve(a, b) : []);

/**
 * By node: whether the round found a robot on it.
 * @param {Swarm} swarm
 */
function occupiedNodes({ run, frame, now, cameFrom }) {
  const occupied = new Uint8Array(run.header.nodes);
  for (let robot = 1; robot <= frame.robots; robot++) {
    const node = cameFrom[robot] === NOWHERE ? now.node[robot] : cameFrom[robot];
    if (node !== NOWHERE) occupied[node] = 1;
  }
  return occupied;
}

/**
 * A rewired graph is a tangle, so the edges that no robot could take are faint.
 * @param {Camera} camera @param {Swarm} swarm
 * @param {{kept: Edge[], fresh: Edge[], cut: Edge[]}} edges @returns {Shape[]}
 */
export function drawChangingEdges(camera, swarm, { kept, fresh, cut }) {
  const width = Math.max(0.6, Math.min(camera.rewired ? 2 : 2.6, nodeRadius(camera) * 0.2));
  const thin = Math.max(0.5, width * 0.6), dash = 1.5 + width;
  const occupied = camera.rewired && occupiedNodes(swarm);
  const inReach = (/** @type {Edge} */ [a, b]) => !occupied || occupied[a] || occupied[b];
  const sorts = [{ name: 'edges', stroke: LIVE_EDGE, edges: kept },
    { name: 'new-edges', stroke: FRESH_EDGE, edges: fresh }];
  return [{ name: 'cut-edges', stroke: CUT_EDGE, width: thin, dash, curves: curvesOf(camera, cut) },
    ...sorts.map(({ name, stroke, edges }) => ({ name, stroke: tint(stroke, 0.6), width: thin,
      curves: curvesOf(camera, edges.filter(edge => !inReach(edge))) })),
    ...sorts.map(({ name, stroke, edges }) =>
      ({ name, stroke, width, curves: curvesOf(camera, edges.filter(inReach)) }))];
}

/**
 * Two barbs, a little past the middle of an edge, that point to its second node.
 * @param {Camera} camera @param {Edge} edge @param {number} size
 */
function barbsOn(camera, [from, to], size) {
  const [x, y] = camera.between(from, to, 0.56), [backX, backY] = camera.between(from, to, 0.55);
  const back = Math.atan2(backY - y, backX - x);
  return [back - 0.5, back + 0.5]
    .flatMap(angle => line(x, y, x + size * Math.cos(angle), y + size * Math.sin(angle)));
}

/**
 * Arrows along the edges that robots took in this round, which the next may no longer have.
 * @param {Camera} camera @param {Swarm} swarm @returns {Shape[]}
 */
export function drawTrails(camera, swarm) {
  if (!swarm.run.header.adversary.changes) return [];
  /** @type {Map<string, Edge>} */
  const taken = new Map();
  for (let robot = 1; robot <= swarm.frame.robots; robot++) {
    const from = swarm.cameFrom[robot], to = swarm.now.node[robot];
    if (from !== NOWHERE && camera.sees(from, to)) taken.set(`${from} ${to}`, [from, to]);
  }
  const edges = [...taken.values()], width = Math.max(1, Math.min(2.8, nodeRadius(camera) * 0.2));
  return [{ name: 'trail', stroke: TRAIL, width, curves: curvesOf(camera, edges) },
    { name: 'barbs', stroke: TRAIL, width,
      curves: edges.flatMap(edge => barbsOn(camera, edge, 3 + 3 * width)) },
    { ...drawNodes(camera, edges.flat()), name: 'trail-ends' }];
}

/**
 * How far the glow of an active robot reaches beyond it.
 * @param {number} radius The robot's.
 */
export const glowWidth = radius => Math.max(1.5, radius * 0.32);

/**
 * A glow behind each active robot that is at home.
 * @param {Camera} camera @param {Swarm} swarm @returns {Shape[]}
 */
export function drawActivity(camera, swarm) {
  const { activity, counts } = swarm.adversity, radius = nodeRadius(camera), nodes = [];
  for (let robot = 1; counts[IS_ACTIVE] && robot <= swarm.frame.robots; robot++) {
    const node = swarm.now.node[robot];
    if (activity[robot] === IS_ACTIVE && swarm.isAtHome(robot) && camera.sees(node))
      nodes.push(node);
  }
  return [{ name: 'active', fill: ACTIVITY, radius: radius + glowWidth(radius),
    centres: centresOf(camera, nodes) }];
}

/**
 * A grave lies on its node. If a robot holds that, it lies at the shoulder that tokens take last.
 * @param {Camera} camera @param {Swarm} swarm @returns {Grave[]}
 */
export function placeGraves(camera, swarm) {
  const { run, now, holder } = swarm, full = nodeRadius(camera), least = camera.gap < 10 ? 4 : 6.5;
  /** @type {Map<number, Grave>} */
  const graves = new Map();
  for (const { frame, robot, node } of run.losses.slice(0, swarm.frame.lost)) {
    if (node === NOWHERE || !camera.sees(node)) continue;
    const earlier = graves.get(node), radius = Math.max(least, full * (holder[node] ? 0.58 : 0.8));
    const offset = holder[node] ? (full + radius * 0.6) * Math.SQRT1_2 : 0;
    graves.set(node, { node, robot, count: earlier ? earlier.count + 1 : 1, radius,
      fresh: frame === now.frame, x: camera.x(node) - offset, y: camera.y(node) - offset });
  }
  return [...graves.values()];
}

/**
 * @param {Camera} camera @param {Grave[]} graves @param {number} share Of the round.
 * @returns {Shape[]}
 */
export function drawGraves(camera, graves, share) {
  return graves.flatMap(({ robot, count, fresh, x, y, radius }) => {
    const centres = [x, y], size = 12;
    const ripple = { name: 'fresh-loss', stroke: tint(LOSS, 0.35), width: 2, centres,
      radius: radius * (1.1 + 0.45 * share) };
    /** @type {Shape} */
    const epitaph = { name: 'epitaph', text: count > 1 ? `${count} lost` : `#${robot}`, size,
      x: x - radius * 0.4, y: y - radius - size * 0.7, fill: LOSS, bold: true, halo: true };
    return [...(fresh ? [ripple] : []),
      { name: 'lost', fill: LOSS, stroke: PAPER, width: radius * 0.16, radius, centres },
      { name: 'cross', stroke: PAPER, width: radius * 0.26, curves: cross(x, y, radius * 0.42) },
      ...(camera.gap >= ROOM_FOR_EPITAPHS ? [epitaph] : [])];
  });
}
