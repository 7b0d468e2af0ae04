// The messages around the round that is shown, by kind and by robot.
import { TYPE_COLOURS } from 'colours.js';
import { button, byId, changeDetector, figure, inputById, make, readRanges, setText } from 'dom.js';
import { ACTION, ACTIVE, BROADCAST, GRAPH, INACTIVE, INJECTED, LOSS, Query, SNAPSHOT, VIEW,
  describe, isMessage, isRoll, kindNames, readEvent, rollLists, typeOf } from 'events.js';

/** @typedef {import('player.js').Player} Player */

/** Rows before and after the present, and how many more a click adds. */
const [ROWS_BEFORE, ROWS_AFTER, MORE_ROWS] = [24, 10, 300];

export class Log {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    const names = kindNames(player.run.header);
    /** By kind. */
    this.shows = names.map((_, kind) => ![SNAPSHOT, VIEW, ACTION, ACTIVE, INACTIVE].includes(kind));
    this.query = this.makeQuery();
    this.before = ROWS_BEFORE;
    this.after = ROWS_AFTER;
    this.momentChanged = changeDetector();
    this.rowsChanged = changeDetector();

    this.chips = names.map((name, kind) => this.makeChip(name, kind));
    const { scheduler, changes } = player.run.header.adversary;
    this.chips[ACTIVE].hidden = this.chips[INACTIVE].hidden = !scheduler;
    this.chips[GRAPH].hidden = !changes;
    byId('kinds').replaceChildren(...this.chips.slice(BROADCAST),
      ...this.chips.slice(VIEW, BROADCAST));
    byId('log-robots').oninput = () => this.refilter();
  }

  /** @param {string} name @param {number} kind */
  makeChip(name, kind) {
    const chip = button('chip', name, () => {
      this.shows[kind] = !this.shows[kind];
      chip.setAttribute('aria-pressed', String(this.shows[kind]));
      this.refilter();
    });
    chip.setAttribute('aria-pressed', String(this.shows[kind]));
    chip.style.setProperty('--colour', TYPE_COLOURS[typeOf(kind)]);
    return chip;
  }

  makeQuery() {
    const ranges = readRanges(inputById('log-robots')), shows = [...this.shows];
    const isChosen = (/** @type {number} */ robot) =>
      robot > 0 && ranges.some(([first, last]) => first <= robot && robot <= last);
    const { run } = this.player;
    return new Query(run, (kind, from, to, at) => shows[kind] && (!ranges.length ||
      isChosen(from) || isChosen(to) || (isRoll(kind) && rollLists(run, at, ranges))));
  }

  refilter() {
    this.query = this.makeQuery();
    this.player.refresh();
  }

  /** @param {number} at */
  makeRow(at) {
    const { run, round } = this.player, event = readEvent(run, at), { kind } = event;
    const route = !isMessage(kind) ? String(event.from || 'coord')
      : `${event.from || 'coord'} → ${event.to || (kind === ACTION ? 'coord' : 'all')}`;
    const said = make('span', 'said', describe(run, event));
    said.style.color = TYPE_COLOURS[typeOf(kind)];
    const tense = event.round < round ? 'past' : event.round > round ? 'future' : 'present';
    const row = make('div', `row ${tense}`, make('span', 'when', figure(event.round)),
      make('span', 'route', route), said,
      make('span', 'size', event.bytes ? `${event.bytes} B` : ''));
    if (kind >= BROADCAST) row.title = run.header.messages[kind - BROADCAST].argumentNames;
    row.onclick = () => this.player.seek(event.round);
    return row;
  }

  /** @param {'before' | 'after'} side @param {number} hidden */
  makeMore(side, hidden) {
    const text = `${figure(hidden)} ${side === 'before' ? 'earlier' : 'later'}`;
    return !hidden ? [] : [button('more', text, () => {
      this[side] += MORE_ROWS;
      this.player.refresh();
    })];
  }

  render() {
    const { query, player } = this, list = byId('log');
    const past = query.countThrough(player.frame), total = query.found.length;
    const moved = this.momentChanged(query, player.round, past);
    if (moved) Object.assign(this, { before: ROWS_BEFORE, after: ROWS_AFTER });
    const first = Math.max(0, past - this.before), end = Math.min(total, past + this.after);
    this.chips[INJECTED].hidden = player.run.robots === player.run.header.robots;
    this.chips[LOSS].hidden = !player.run.losses.length;
    setText('log-count', `${figure(past)} of ${figure(total)}`);
    if (!this.rowsChanged(query, player.round, past, first, end)) return;

    const rows = query.found.slice(first, end).map(at => this.makeRow(at));
    list.replaceChildren(...this.makeMore('before', first), ...rows,
      ...this.makeMore('after', total - end));
    const latest = rows[past - first - 1];
    if (moved) list.scrollTop = latest ? latest.offsetTop - 0.72 * list.clientHeight : 0;
  }
}
