// Robots that are not on a node of their own. Those that walk together are one token.
import { INK, PAPER, groupColour } from 'colours.js';
import { nodeRadius } from 'picture.js';
import { textWidth } from 'shapes.js';
import { NOWHERE } from 'swarm.js';

/**
 * @typedef {import('camera.js').Camera} Camera
 * @typedef {import('swarm.js').Swarm} Swarm
 * @typedef {{robot: number, count: number, group: number, node: number, from: number}} Party
 *   `robot` is the lowest ID in it.
 * @typedef {Party & {x: number, y: number, width: number, height: number}} Token
 */

/** @param {Swarm} swarm @param {boolean} walking */
function parties(swarm, walking) {
  /** @type {Map<string, Party>} */
  const all = new Map();
  /** @type {Party | undefined} */
  let party;
  for (let robot = 1; robot <= swarm.frame.robots; robot++) {
    const node = swarm.now.node[robot], group = swarm.now.group[robot];
    const from = walking ? swarm.cameFrom[robot] : NOWHERE;
    if (swarm.isAtHome(robot) && from === NOWHERE) continue;
    if (!party || party.node !== node || party.group !== group || party.from !== from) {
      const key = `${node} ${group} ${from}`;
      party = all.get(key) || { robot, count: 0, group, node, from };
      all.set(key, party);
    }
    party.count++;
  }
  return [...all.values()];
}

/**
 * A token sits at the node's shoulder, so that it hides neither the holder nor another token.
 * @param {Camera} camera @param {Swarm} swarm @param {number} share How far the walkers have come.
 * @returns {Token[]}
 */
export function placeTokens(camera, swarm, share) {
  const radius = nodeRadius(camera), eased = share * share * (3 - 2 * share);
  /** @type {Map<number, number[]>} */
  const groupsOn = new Map();
  const seen = parties(swarm, share < 1).filter(party => camera.sees(party.node));
  const roomy = camera.gap >= 30 || seen.length <= 60;
  return seen.map(party => {
    const groups = groupsOn.get(party.node) || [];
    if (!groups.includes(party.group)) groupsOn.set(party.node, [...groups, party.group]);
    const rank = groups.includes(party.group) ? groups.indexOf(party.group) : groups.length;
    const numbered = party.count > 1 && (roomy || party.count >= 20);
    const height = numbered ? Math.max(17, radius * 1.4) : Math.max(5, radius * 1.15 + 2);
    const width = Math.max(height, numbered ? textWidth(`${party.count}`, height * 0.64) + 9 : 0);
    const [x, y] = party.from === NOWHERE ? [camera.x(party.node), camera.y(party.node)]
      : camera.between(party.from, party.node, eased);
    const angle = Math.PI * (0.5 * rank - 0.25), reach = radius * 0.75 + height * 0.42;
    return { ...party, x: x + reach * Math.cos(angle), y: y + reach * Math.sin(angle),
      width, height, count: numbered ? party.count : 1 };
  }).sort((a, b) => a.count - b.count);
}

/** @param {Token[]} tokens @returns {import('shapes.js').Shape[]} */
export function drawTokens(tokens) {
  return tokens.flatMap(({ x, y, width, height, group, count }) => {
    /** @type {import('shapes.js').Box} */
    const box = { name: 'token', box: [x - width / 2, y - height / 2, width, height],
      corner: height * 0.28, fill: groupColour(group), stroke: INK, width: height > 8 ? 1.4 : 0.9 };
    const size = height * 0.64;
    return count === 1 ? [box]
      : [box, { name: 'count', text: String(count), x, y, size, bold: true, fill: PAPER }];
  });
}
