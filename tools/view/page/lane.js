// One run's picture, under its caption. Two lanes stand side by side in a comparison.
import { changeDetector, counted, figure, make } from 'dom.js';
import { outcomeOf, showOutcome } from 'heading.js';
import { Legend } from 'legend.js';
import { Stage } from 'stage.js';
import { Tally } from 'tally.js';

export class Lane {
  /**
   * @param {import('player.js').Player} player
   * @param {(target: {node: number, robot: number}) => void} onClick
   */
  constructor(player, onClick) {
    const { algorithm, summary, drawing } = player.run.header;
    const tally = make('div', 'tally symbols'), groups = make('div', 'groups');
    const host = make('div', 'stage');
    groups.title = 'What each colour stands for, and how many robots have it';
    this.player = player;
    this.name = Object.assign(make('button', 'name', algorithm), { title: summary });
    this.outcome = make('output', 'outcome');
    this.score = make('p', 'score');
    this.changed = changeDetector();
    this.element = make('div', 'lane', make('div', 'title', this.name, this.outcome, this.score),
      make('div', 'caption', tally, groups), host);
    this.stage = drawing && new Stage(host, player, onClick);
    this.parts =
      this.stage ? [this.stage, new Tally(tally, player), new Legend(groups, player)] : [];
  }

  /** @param {boolean} focused */
  render(focused) {
    const { run, clock, swarm: { frame } } = this.player, { result } = run;
    this.parts.forEach(part => part.render());
    if (clock.players.length < 2 || !this.changed(frame, result, focused)) return;
    this.name.setAttribute('aria-pressed', String(focused));
    showOutcome(this.outcome, outcomeOf(run));
    const costs = result ? [counted(result.moves, 'move'), counted(result.memory_bits, 'bit')] : [];
    this.score.replaceChildren(make('b', '', figure(frame.placed + frame.settled)),
      ` of ${figure(frame.robots - frame.lost)} have a node`,
      result ? ` · in all ${costs.join(', ')}` : '');
  }
}
