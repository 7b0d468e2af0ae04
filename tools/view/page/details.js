// The panel beside the picture: one run's charts, and its tabs.
import { Charts } from 'charts.js';
import { byId, changeDetector, setText } from 'dom.js';
import { Inspector } from 'inspector.js';
import { Log } from 'log.js';
import { Sequence } from 'sequence.js';

/** The hosts' tab is filled by the page, which has hosts before it has a run. */
const TABS = ['log', 'sequence', 'robot', 'hosts'];

export class Details {
  /** @param {import('player.js').Player} player @param {string} open A tab's name. */
  constructor(player, open = 'log') {
    this.player = player;
    this.charts = new Charts(player);
    /** @type {Record<string, {render: () => void}>} */
    this.tabs =
      { log: new Log(player), sequence: new Sequence(player), robot: new Inspector(player) };
    this.open = open;
    this.robotChosen = changeDetector();
    setText('details-of', player.run.header.algorithm);
    for (const name of TABS) {
      byId(`${name}-tab`).onclick = () => {
        this.open = name;
        player.refresh();
      };
    }
  }

  render() {
    if (byId('details').hidden) return;
    if (this.robotChosen(this.player.choices) && this.player.selected) this.open = 'robot';
    const open = byId(`${this.open}-tab`).hidden ? 'log' : this.open;
    for (const name of TABS) {
      byId(`${name}-tab`).setAttribute('aria-selected', String(name === open));
      byId(`${name}-panel`).hidden = name !== open;
    }
    this.charts.render();
    this.tabs[open]?.render();
  }
}
