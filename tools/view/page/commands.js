// The commands that repeat what is shown, and the runs' records.
import { button, byId, changeDetector, make } from 'dom.js';

/** @typedef {{command: string?, record?: string?}} Repeatable */

const COPIED_MILLISECONDS = 1500;

/**
 * By selecting it, which also works where a page on plain HTTP is given no clipboard.
 * @param {HTMLElement} code
 */
function copy(code) {
  window.getSelection()?.selectAllChildren(code);
  return document.execCommand('copy');
}

/** @param {Repeatable} run */
function makeLine({ command, record }) {
  const code = make('code', '', command || '');
  const copier = button('copy', 'Copy', () => {
    copier.textContent = copy(code) ? 'Copied' : 'Press Ctrl-C';
    setTimeout(() => copier.textContent = 'Copy', COPIED_MILLISECONDS);
  });
  const link = Object.assign(make('a', 'button', 'Save record'), { href: record, download: '',
    hidden: !record, title: 'For disperse view, watch and export' });
  code.title = 'This command repeats the run';
  return make('div', 'command', code, copier, link);
}

export class Commands {
  constructor() {
    this.changed = changeDetector();
  }

  /** @param {Repeatable[]} runs */
  show(runs) {
    const known = runs.filter(run => run.command);
    if (this.changed(JSON.stringify(known.map(run => [run.command, run.record]))))
      byId('commands').replaceChildren(...known.map(makeLine));
  }
}
