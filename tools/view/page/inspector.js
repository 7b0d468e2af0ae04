// One robot: where it is, and its memory by field name.
import { IS_ACTIVE } from 'adversity.js';
import { LOSS, groupColour } from 'colours.js';
import { byId, changeDetector, figure, fleetingButton, inputById, make, swatch,
  toCount } from 'dom.js';
import { ACTION, Query, SNAPSHOT, STATUS_NAMES, describeOrder, describeWord, readAction, readEvent,
  readWords } from 'events.js';
import { NOWHERE } from 'swarm.js';

/** @typedef {import('player.js').Player} Player */

const [MOST_COMPANIONS, MOST_WORDS] = [16, 600];
/** A robot's latest action: its round, the words that it changed, and its standing order. */
const NO_ACTION = { round: 0, changes: new Map(), order: '' };

/** A robot's memory, made by going through its actions. It goes on from where it last was. */
class Recollection {
  /** @param {import('run.js').Run} run @param {number} robot */
  constructor(run, robot) {
    this.run = run;
    this.robot = robot;
    this.query = new Query(run,
      (kind, from) => from === robot && (kind === ACTION || kind === SNAPSHOT));
    this.applied = 0;
    this.words = run.header.fields.map(() => '0');
    this.latest = NO_ACTION;
  }

  rewind() {
    this.applied = 0;
    this.words = this.run.header.fields.map(() => '0');
    this.latest = NO_ACTION;
  }

  /** @param {number} frame */
  seek(frame) {
    const count = this.query.countThrough(frame);
    if (count < this.applied) this.rewind();
    while (this.applied < count) this.apply(readEvent(this.run, this.query.found[this.applied++]));
  }

  /** @param {import('events.js').Event} event */
  apply(event) {
    if (event.kind === SNAPSHOT) {
      this.words = readWords(event);
      this.latest = NO_ACTION;
      return;
    }
    const action = readAction(event);
    if (!action) return;
    while (this.words.length < action.wordCount) this.words.push('0');
    this.words.length = action.wordCount;
    action.changes.forEach((value, index) => this.words[index] = value);
    this.latest = { round: event.round, changes: action.changes, order: describeOrder(action) };
  }
}

export class Inspector {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.input = inputById('robot-id');
    this.recollection = new Recollection(player.run, 0);
    this.changed = changeDetector();
    this.input.oninput = () => player.select(toCount(this.input.value));
  }

  /** @param {number} robot */
  makeWhereabouts(robot) {
    const { run, swarm } = this.player, node = swarm.now.node[robot], home = swarm.now.home[robot];
    const errand = home !== NOWHERE && home !== node ? `, away from ${run.nodeName(home)}` : '';
    const place = run.header.drawing ? `, on node ${run.nodeName(node)}${errand}` : '';
    const activity = swarm.adversity.activity[robot];
    const turn = activity ? `, and ${activity === IS_ACTIVE ? 'active' : 'inactive'}` : '';
    return make('p', 'whereabouts', swatch(groupColour(swarm.hues[robot])),
      make('b', '', `Robot ${robot}`),
      ` is ${STATUS_NAMES[swarm.now.status[robot]]}${place}${turn}`);
  }

  /** @param {number} robot @param {string} verb */
  makeHost(robot, verb) {
    const { run: { hosts }, frame } = this.player, host = hosts.of(robot, frame);
    return !host ? [] : [make('p', 'its-host', `It ${verb} on the host `,
      make('b', '', make('bdi', '', hosts.names[host])), '.')];
  }

  /** @param {import('run.js').Loss} loss */
  makeObituary({ frame, robot, node }) {
    const { run } = this.player, seen = node !== NOWHERE;
    const when = seen ? `before round ${figure(run.frames[frame].round)}` : 'in a missed round';
    const place = seen && run.header.drawing ? `, on node ${run.nodeName(node)}` : '';
    const heading = make('p', 'whereabouts', swatch(LOSS), make('b', '', `Robot ${robot}`),
      ` was lost ${when}${place}`);
    return [heading, ...this.makeHost(robot, 'ran'), ...!seen ? []
      : [make('p', 'hint', 'Its memory, when it was lost:'), ...this.makeMemory(robot)]];
  }

  /** @param {number} robot */
  makeCompany(robot) {
    const { player } = this, { now } = player.swarm;
    if (!player.run.header.drawing) return [];
    const others = player.swarm.robotsOn(now.node[robot])
      .filter(other => other !== robot && now.node[other] === now.node[robot]);
    const rest = others.length - MOST_COMPANIONS;
    return !others.length ? [] : [make('p', 'company', 'With ',
      ...others.slice(0, MOST_COMPANIONS).map(other =>
        fleetingButton('chip', String(other), () => player.select(other))),
      rest > 0 ? ` and ${figure(rest)} more` : '')];
  }

  /** @param {number} robot */
  makeMemory(robot) {
    const { run, frame, round } = this.player;
    if (round > run.detailEnds)
      return [make('p', 'hint', `Memories after round ${figure(run.detailEnds)} are left out.`)];
    if (this.recollection.robot !== robot) this.recollection = new Recollection(run, robot);
    this.recollection.seek(frame);
    const { words, latest } = this.recollection;
    const cells = words.slice(0, MOST_WORDS).map((word, index) => {
      const { name, value } = describeWord(run.header, index, word);
      const fresh = latest.round === round && latest.changes.has(index);
      return make('div', fresh ? 'fresh' : value === '0' ? 'zero' : '',
        make('dt', '', name), make('dd', '', value));
    });
    const notes = [latest.round && `Last stepped in round ${figure(latest.round)}.`,
      latest.order && `Standing order: ${latest.order}.`,
      words.length > MOST_WORDS && `${figure(words.length - MOST_WORDS)} more words are left out.`];
    return [make('dl', 'memory', ...cells), make('p', 'hint', notes.filter(Boolean).join(' '))];
  }

  render() {
    const { selected: robot, swarm, round } = this.player, holder = byId('robot');
    if (!this.changed(robot, swarm.frame, round, swarm.byHost, swarm.run.hosts.edition)) return;
    if (document.activeElement !== this.input) this.input.value = robot ? String(robot) : '';
    const loss = swarm.run.lossOf.get(robot);
    if (loss && loss.frame <= swarm.now.frame) {
      holder.replaceChildren(...this.makeObituary(loss));
    } else if (robot && robot <= swarm.frame.robots) {
      holder.replaceChildren(this.makeWhereabouts(robot), ...this.makeHost(robot, 'runs'),
        ...this.makeMemory(robot), ...this.makeCompany(robot));
    } else {
      holder.replaceChildren(make('p', 'hint', robot ? `There is no robot ${robot} in this round.`
        : 'Click a robot in the picture, or type its ID, to see its memory.'));
    }
  }
}
