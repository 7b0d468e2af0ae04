// The commands that repeat what is shown, and the runs' records.
import { copyButton } from 'clipboard.js';
import { byId, changeDetector, make } from 'dom.js';
import { asSentence } from 'run.js';

/**
 * @typedef {{command: string?, commandIsGuessed?: boolean, record?: string?,
 *   whyRecordIsShort?: string}} Repeatable
 */

const GUESSED = 'This command lacks any option by which the graph was read, such as --ports: ' +
  'the coordinator does not say, as after --resume.';

/** @param {Repeatable} run */
function makeLine({ command, commandIsGuessed, record, whyRecordIsShort }) {
  const code = make('code', '', command || '');
  const link = Object.assign(make('a', 'button', 'Save record'), { href: record, download: '',
    hidden: !record, title: 'For disperse view, watch and export' });
  const caveats = [commandIsGuessed && GUESSED, whyRecordIsShort && asSentence(whyRecordIsShort),
    whyRecordIsShort && 'If the coordinator keeps a record, that one is whole.'];
  code.title = 'This command repeats the run';
  return make('div', 'command', code, copyButton(code), link,
    make('p', 'hint', caveats.filter(Boolean).join(' ')));
}

export class Commands {
  constructor() {
    this.changed = changeDetector();
  }

  /** @param {Repeatable[]} runs */
  show(runs) {
    const known = runs.filter(run => run.command);
    const facts = known.map(run =>
      [run.command, run.commandIsGuessed, run.record, run.whyRecordIsShort]);
    if (this.changed(JSON.stringify(facts)))
      byId('commands').replaceChildren(...known.map(makeLine));
  }
}
