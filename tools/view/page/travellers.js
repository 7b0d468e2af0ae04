// Robots that are not on a node of their own. Those that walk together are one token.
import { IS_ACTIVE, IS_INACTIVE } from 'adversity.js';
import { ACTIVITY, FADED, INK, MUTED, PAPER, groupColour, tint } from 'colours.js';
import { nodeRadius } from 'picture.js';
import { glowWidth } from 'scars.js';
import { textWidth } from 'shapes.js';
import { NOWHERE } from 'swarm.js';

/**
 * @typedef {import('camera.js').Camera} Camera
 * @typedef {import('swarm.js').Swarm} Swarm
 * @typedef {{robot: number, count: number, hue: number, activity: number, node: number,
 *   from: number}} Party `robot` is the lowest ID in it.
 * @typedef {Party & {x: number, y: number, width: number, height: number}} Token
 */

/** @param {Swarm} swarm @param {boolean} walking */
function parties(swarm, walking) {
  /** @type {Map<string, Party>} */
  const all = new Map();
  /** @type {Party | undefined} */
  let party;
  const { hues } = swarm;
  for (let robot = 1; robot <= swarm.frame.robots; robot++) {
    const node = swarm.now.node[robot], hue = hues[robot];
    const from = walking ? swarm.cameFrom[robot] : NOWHERE;
    if (node === NOWHERE || (swarm.isAtHome(robot) && from === NOWHERE)) continue;
    const activity = swarm.adversity.activity[robot];
    if (!party || party.node !== node || party.hue !== hue || party.from !== from ||
      party.activity !== activity) {
      const key = `${node} ${hue} ${activity} ${from}`;
      party = all.get(key) || { robot, count: 0, hue, activity, node, from };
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
  const sortsOn = new Map();
  const seen = parties(swarm, share < 1).filter(party => camera.sees(party.node));
  const roomy = camera.gap >= 30 || seen.length <= 60;
  return seen.map(party => {
    const sorts = sortsOn.get(party.node) || [], sort = 3 * party.hue + party.activity;
    if (!sorts.includes(sort)) sortsOn.set(party.node, [...sorts, sort]);
    const rank = sorts.includes(sort) ? sorts.indexOf(sort) : sorts.length;
    const numbered = party.count > 1 && (roomy || party.count >= 20);
    const height = numbered ? Math.max(17, radius * 1.4) : Math.max(5, radius * 1.15 + 2);
    const width = Math.max(height, numbered ? textWidth(`${party.count}`, height * 0.64) + 9 : 0);
    const [x, y] = party.from === NOWHERE ? [camera.x(party.node), camera.y(party.node)]
      : camera.between(party.from, party.node, eased);
    // Four fit round a node, and further ones go between them, a little further out.
    const lap = Math.floor(rank / 4), angle = Math.PI * (0.5 * rank - 0.25 + 0.25 * lap);
    const reach = radius * 0.75 + height * (0.42 + 0.6 * lap);
    return { ...party, x: x + reach * Math.cos(angle), y: y + reach * Math.sin(angle),
      width, height, count: numbered ? party.count : 1 };
  }).sort((a, b) => a.count - b.count);
}

/** @param {Token} token @param {number} margin @returns {import('shapes.js').Box} */
const outlineOf = ({ x, y, width, height }, margin) => ({
  box: [x - width / 2 - margin, y - height / 2 - margin, width + 2 * margin, height + 2 * margin],
  corner: height * 0.28 + margin });

/** @param {Token[]} tokens @returns {import('shapes.js').Shape[]} */
export function drawTokens(tokens) {
  const glows = tokens.filter(({ activity }) => activity === IS_ACTIVE).map(token =>
    ({ name: 'active-glow', fill: ACTIVITY, ...outlineOf(token, glowWidth(token.height / 2)) }));
  return [...glows, ...tokens.flatMap(token => {
    const { x, y, height, count } = token, colour = groupColour(token.hue);
    const inactive = token.activity === IS_INACTIVE;
    const look = inactive ? { name: 'inactive-token', fill: tint(colour, FADED), stroke: MUTED }
      : { name: 'token', fill: colour, stroke: INK };
    const box = { ...look, ...outlineOf(token, 0), width: height > 8 ? 1.4 : 0.9 };
    return count === 1 ? [box] : [box, { name: 'count', text: String(count), x, y,
      size: height * 0.64, bold: true, fill: inactive ? INK : PAPER }];
  })];
}
