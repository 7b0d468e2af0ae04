// The graph and what the robots have made of it: held nodes, tree edges, marks and labels.
import { IS_INACTIVE } from 'adversity.js';
import { ALARM, EDGE, EMPTY_NODE, FADED, INK, MUTED, PAPER, SPEECH, groupColour, tint }
  from 'colours.js';
import { BROADCAST, findEvents, readEvent } from 'events.js';
import { shorten, textWidth } from 'shapes.js';
import { NOWHERE, SETTLED } from 'swarm.js';
import { degreeOf, neighboursOf } from 'wiring.js';

/**
 * @typedef {import('camera.js').Camera} Camera
 * @typedef {import('swarm.js').Swarm} Swarm
 * @typedef {import('shapes.js').Shape} Shape
 * @typedef {import('wiring.js').Wiring} Wiring
 * @typedef {{placed: number[], settled: number[]}} Holders Their centres.
 */

/** The gaps between nodes, in pixels, from which there is room for each detail. */
const [ROOM_FOR_GLOW, ROOM_FOR_NAMES, ROOM_FOR_PORTS] = [20, 64, 96];
const [MOST_MARKS, MOST_SPEECHES, LONGEST_NAME] = [150, 600, 28];

/**
 * Nodes fill their gaps; but a few tight clusters must not make specks of a small graph's nodes.
 * @param {Camera} camera
 */
export function nodeRadius({ gap, width, height, drawing }) {
  const least = Math.min(3.8, 0.09 * Math.sqrt(width * height / drawing.x.length));
  return Math.min(17, Math.max(gap * 0.28, least, 0.8));
}

/** @param {Camera} camera @param {number[]} nodes */
export function centresOf(camera, nodes) {
  const centres = [];
  for (const node of nodes) centres.push(camera.x(node), camera.y(node));
  return centres;
}

/**
 * What each group, or each host, holds on the screen.
 * @param {Camera} camera @param {Swarm} swarm
 */
function territories(camera, swarm) {
  /** @type {Map<number, {awake: Holders, inactive: Holders, edges: number[]}>} */
  const groups = new Map();
  const { wiring, activity } = swarm.adversity, { home, parent, status } = swarm.now;
  const { hues } = swarm;
  for (let robot = 1, { robots } = swarm.frame; robot <= robots; robot++) {
    const node = home[robot];
    if (node === NOWHERE) continue;
    const port = parent[robot] <= degreeOf(wiring, node) ? parent[robot] : 0;
    const above = port ? wiring.neighbour[wiring.firstArc[node] + port - 1] : node;
    if (!camera.sees(node, above)) continue;
    let held = groups.get(hues[robot]);
    if (!held) {
      held = { awake: { placed: [], settled: [] }, inactive: { placed: [], settled: [] },
        edges: [] };
      groups.set(hues[robot], held);
    }
    if (above !== node) camera.curve(node, above, held.edges);
    if (swarm.holder[node] !== robot) continue;
    const { placed, settled } = activity[robot] === IS_INACTIVE ? held.inactive : held.awake;
    (status[robot] === SETTLED ? settled : placed).push(camera.x(node), camera.y(node));
  }
  return [...groups].map(([index, held]) => ({ ...held, colour: groupColour(index) }));
}

/** @param {Camera} camera */
function edgesOnScreen(camera) {
  const { firstArc, neighbour } = camera.drawing, curves = /** @type {number[]} */ ([]);
  for (let node = 0, arc = 0; arc < neighbour.length; arc++) {
    while (arc >= firstArc[node + 1]) node++;
    if (node < neighbour[arc] && camera.sees(node, neighbour[arc]))
      camera.curve(node, neighbour[arc], curves);
  }
  return curves;
}

/** @param {Camera} camera */
const nodesOnScreen = camera => [...camera.drawing.x.keys()].filter(node => camera.sees(node));

/** @param {Camera} camera @returns {Shape[]} */
export function drawGivenEdges(camera) {
  const width = Math.max(0.5, Math.min(1.5, nodeRadius(camera) * 0.36));
  return [{ name: 'edges', stroke: EDGE, width, curves: edgesOnScreen(camera) }];
}

/** @param {Camera} camera @returns {Shape} */
export function drawNodes(camera, nodes = nodesOnScreen(camera)) {
  const radius = nodeRadius(camera) * 0.55, centres = centresOf(camera, nodes);
  const look = radius > 3 ? { fill: PAPER, stroke: EMPTY_NODE, width: 1.4 } : { fill: EMPTY_NODE };
  return { name: 'nodes', ...look, radius, centres };
}

/**
 * @param {Holders} holders @param {string} colour @param {number} radius
 * @param {string} prefix Of the shapes' names. @returns {Shape[]}
 */
function drawDiscs({ placed, settled }, colour, radius, prefix) {
  const ring = Math.max(1.6, radius * 0.22);
  const look = radius < 3.5 ? { fill: tint(colour, 0.25), radius }
    : { fill: tint(colour, 0.8), stroke: colour, width: ring, radius: radius - ring / 2 };
  return [{ name: `${prefix}settled`, fill: colour, radius, centres: settled },
    { name: `${prefix}placed`, ...look, centres: placed }];
}

/**
 * @param {Camera} camera @param {Swarm} swarm
 * @param {Shape[]} between What lies over the tree edges and under the robots. @returns {Shape[]}
 */
export function drawTerritories(camera, swarm, between) {
  const radius = nodeRadius(camera), all = territories(camera, swarm);
  const width = Math.max(1, Math.min(6, radius * 0.52));
  const glow = camera.gap < ROOM_FOR_GLOW ? [] : all.map(({ colour, edges }) =>
    ({ name: 'tree-glow', stroke: tint(colour, 0.84), width: radius * 1.5, curves: edges }));
  return [
    ...glow,
    ...all.map(({ colour, edges }) => ({ name: 'tree', stroke: colour, width, curves: edges })),
    ...between,
    ...all.flatMap(({ colour, awake, inactive }) => [...drawDiscs(awake, colour, radius, ''),
      ...drawDiscs(inactive, tint(colour, FADED), radius, 'inactive-')]),
  ];
}

/**
 * Rings round the collisions so far, and round those who broadcast in this round.
 * @param {Camera} camera @param {Swarm} swarm @param {number} share Of the round.
 * @returns {Shape[]}
 */
export function drawMarks(camera, swarm, share) {
  const { run, now } = swarm, radius = nodeRadius(camera);
  const past = run.collisions.filter(({ frame }) => frame <= now.frame).slice(-MOST_MARKS);
  const fresh = past.filter(({ frame }) => frame === now.frame);
  const said = swarm.frame.broadcasts ? findEvents(run, now.frame, kind => kind >= BROADCAST) : [];
  const speakers = [...new Set(said.slice(0, MOST_SPEECHES).map(at => readEvent(run, at).node))];
  /** @param {string} name @param {string} stroke @param {number} beyond @param {number[]} nodes */
  const rings = (name, stroke, beyond, nodes) =>
    ({ name, stroke, width: 1.6, radius: radius + beyond, centres: centresOf(camera, nodes) });
  return [
    rings('broadcast', tint(SPEECH, 0.45), 3 + 5 * share, speakers.slice(0, MOST_MARKS)),
    rings('collision', ALARM, 3.5, past.map(({ node }) => node)),
    rings('fresh-collision', tint(ALARM, 0.4), 5 + 9 * share, fresh.map(({ node }) => node)),
  ];
}

/**
 * The ID of each robot that is at home.
 * @param {Camera} camera @param {Swarm} swarm
 */
export function drawHolders(camera, swarm) {
  const radius = nodeRadius(camera), { node, status } = swarm.now, labels = [];
  const size = Math.min(radius, radius * 2.55 / String(swarm.frame.robots).length);
  for (let robot = 1; size >= 8 && robot <= swarm.frame.robots; robot++) {
    const at = node[robot];
    if (!swarm.isAtHome(robot) || !camera.sees(at)) continue;
    const inactive = swarm.adversity.activity[robot] === IS_INACTIVE;
    labels.push({ name: 'holder', text: String(robot), x: camera.x(at), y: camera.y(at), size,
      bold: true, fill: inactive ? MUTED : status[robot] === SETTLED ? PAPER : INK });
  }
  return labels;
}

/** @param {Camera} camera @param {Wiring} wiring @param {number} node @returns {Shape[]} */
function portLabels(camera, wiring, node) {
  const others = neighboursOf(wiring, node);
  const distance = Math.max(nodeRadius(camera) + 13, others.length * 3);
  return others.flatMap((other, index) => {
    const length = Math.hypot(camera.x(other) - camera.x(node), camera.y(other) - camera.y(node));
    if (distance > 0.42 * length) return [];
    const [startX, startY, controlX, controlY] = camera.curve(node, other);
    // One that wraps round leaves beside a straight edge.
    const wraps = (controlX !== startX || controlY !== startY) && !camera.rewired;
    const [x, y] = camera.between(node, other, (wraps ? 1.8 : 1) * distance / length);
    return [{ name: 'port-disc', fill: PAPER, radius: 7, centres: [x, y] },
      { name: 'port', text: String(index + 1), x, y, size: 10.5, fill: MUTED }];
  });
}

/**
 * Names and port numbers, on a close look.
 * @param {Camera} camera @param {Wiring} wiring The round's graph. @returns {Shape[]}
 */
export function drawLabels(camera, wiring) {
  if (camera.gap < ROOM_FOR_NAMES) return [];
  const nodes = nodesOnScreen(camera).slice(0, 1000), offset = nodeRadius(camera) * 0.8 + 3;
  /** @type {import('shapes.js').Label[]} */
  const names = [];
  for (const node of nodes) {
    const text = shorten(camera.drawing.names[node], LONGEST_NAME), size = 11;
    const x = camera.x(node) + offset, y = camera.y(node) + offset + 4;
    const collides = names.some(other => Math.abs(other.y - y) < size &&
      x < other.x + textWidth(other.text, size) && other.x < x + textWidth(text, size));
    if (collides) continue;
    names.push({ name: 'name', text, x, y, size, fill: INK, align: 'start', halo: true });
  }
  const ports = camera.gap < ROOM_FOR_PORTS ? []
    : nodes.flatMap(node => portLabels(camera, wiring, node));
  return [...ports, ...names];
}
