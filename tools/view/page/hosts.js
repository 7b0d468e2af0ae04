// Where a run's robots have their processes, frame by frame. An in-process run has no hosts.
import { groupColour } from 'colours.js';
import { figure } from 'dom.js';
import { countWhile } from 'reader.js';

/**
 * A row of `disperse hosts --json`.
 * @typedef {{name: string, invitation: string?, robots: number[], spares: number, messages: number,
 *   bytes: number, answer_seconds: number?, slowest_answer_seconds: number?,
 *   waited_seconds: number, present: boolean, leaving: boolean}} Host
 */

/**
 * To the microsecond, as `disperse watch` shows it.
 * @param {number} microseconds
 */
export const timeOf = microseconds => `${(microseconds / 1e6).toFixed(6)} s`;

/** @param {number} seconds */
export function duration(seconds) {
  const [amount, unit] = seconds < 1 ? [seconds * 1000, 'ms'] : [seconds, 's'];
  return `${amount && amount < 10 ? amount.toFixed(1) : figure(Math.round(amount))} ${unit}`;
}

export class Hosts {
  constructor() {
    /** By number. Host 0 is none, or one that is not known. */
    this.names = [''];
    /** @type {Map<number, {frame: number, host: number}[]>} By robot: each host, and since when. */
    this.history = new Map();
    /** It grows with each change of the history. */
    this.edition = 0;
    /** @type {Host[]} As the run ended, or was last heard of. */
    this.roster = [];
    /** Whether its traffic takes in every message, and not only those that the page has. */
    this.countsAll = true;
  }

  get areKnown() {
    return this.names.length > 1;
  }

  /** @param {import('reader.js').Reader} reader @param {number} end @param {number} frame */
  read(reader, end, frame) {
    while (reader.at < end) {
      const robot = reader.number(), earlier = this.history.get(robot) || [];
      earlier.push({ frame, host: reader.number() });
      this.history.set(robot, earlier);
    }
    this.edition++;
  }

  /**
   * A robot counts as on its first host from the start.
   * @param {number} robot @param {number} frame
   */
  of(robot, frame) {
    const history = this.history.get(robot);
    if (!history) return 0;
    const begun = countWhile(history.length, i => history[i].frame <= frame);
    return history[Math.max(0, begun - 1)].host;
  }

  /** @param {string} name */
  colourOf(name) {
    return groupColour(Math.max(0, this.names.indexOf(name)));
  }
}

/**
 * Brings a menu up to date, and returns the number of the host that it has chosen, or 0 for all.
 * @param {HTMLSelectElement} menu Within its label. @param {Hosts} hosts
 */
export function readHostMenu(menu, { names, areKnown }) {
  /** @type {HTMLElement} */ (menu.parentElement).hidden = !areKnown;
  while (menu.length < names.length) menu.add(new Option(names[menu.length] || 'all'));
  return menu.selectedIndex;
}
