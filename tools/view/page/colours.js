export const INK = '#1c2333';
export const MUTED = '#6b7488';
export const EDGE = '#d3d8e2';
export const EMPTY_NODE = '#aab2c3';
export const PAPER = '#ffffff';
export const ALARM = '#e11d48';
export const ACCENT = '#3563e9';
export const SPEECH = '#8b3fd9';
export const LOSS = '#c81e1e';
export const TRAIL = '#1e3a6e';
export const ACTIVITY = '#ffd34d';
/** In a graph that changes: an edge that was there before, one that is new, and one that is cut. */
export const [LIVE_EDGE, FRESH_EDGE, CUT_EDGE] = ['#9aa3b6', '#5cb8e6', '#eaa5a5'];
/** How much of an inactive robot's colour is washed out. */
export const FADED = 0.72;

/** @type {Record<string, string>} By an event's type. */
export const TYPE_COLOURS = { view: '#4a7fb5', action: '#566074', placed: '#0e8f9c',
  settled: '#178a55', injected: '#b7791f', collision: ALARM, broadcast: SPEECH, lost: LOSS,
  active: '#a36a00', inactive: MUTED, graph: '#1c7fb3' };

/** Neighbours in this list differ most. None is the red of a collision. */
const PALETTE = ['#3b6fe0', '#f08c1a', '#14a37f', '#9b5de5', '#1fb2d6', '#8aa824', '#e0609f',
  '#44529c', '#d9b310', '#a86b45'];
const NO_GROUP = '#64708a';

/** @param {number[]} channels From 0 to 255. */
const toHex = channels =>
  `#${channels.map(channel => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;

/** @param {string} colour @param {number} whiteness From 0 to 1. */
export const tint = (colour, whiteness) => toHex([1, 3, 5]
  .map(at => parseInt(colour.slice(at, at + 2), 16))
  .map(channel => channel + (255 - channel) * whiteness));

/** @param {number} group An index into the swarm's groups. */
export function groupColour(group) {
  if (group <= PALETTE.length) return group ? PALETTE[group - 1] : NO_GROUP;
  const hue = group * Math.PI * (3 - Math.sqrt(5)); // The golden angle never repeats.
  return toHex([0, 1, 2].map(third => 135 + 85 * Math.cos(hue + third * 2 * Math.PI / 3)));
}
