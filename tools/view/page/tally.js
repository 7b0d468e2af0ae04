// The key to the adversary's marks in the picture, with how many there are of each.
import { IS_ACTIVE, IS_INACTIVE } from 'adversity.js';
import { changeDetector, figure, make } from 'dom.js';

export class Tally {
  /** @param {HTMLElement} element @param {import('player.js').Player} player */
  constructor(element, player) {
    this.element = element;
    this.swarm = player.swarm;
    this.changed = changeDetector();
  }

  render() {
    const { run, frame, adversity: { counts, edges } } = this.swarm;
    if (!this.changed(frame)) return;
    const { lose, loseGone, scheduler } = run.header.adversary;
    /** @type {[string, number, string][]} A symbol's class, a count, and what it counts. */
    const entries = [];
    if (lose || loseGone || run.losses.length) entries.push(['lost', frame.lost, 'lost']);
    if (scheduler) {
      entries.push(['active', counts[IS_ACTIVE], 'active'],
        ['inactive', counts[IS_INACTIVE], 'inactive']);
    }
    if (edges && run.cutsEdges) entries.push(['cut', edges.cut.length, 'cut']);
    if (edges) entries.push(['new', edges.fresh.length, run.cutsEdges ? 'restored' : 'new']);
    this.element.replaceChildren(...entries.map(([symbol, count, words]) =>
      make('span', '', make('i', symbol), make('b', '', figure(count)), ` ${words}`)));
  }
}
