// The messages around the round that is shown, by kind, robot and host.
import { TYPE_COLOURS } from 'colours.js';
import { button, byId, changeDetector, figure, inputById, make, readRanges, setText } from 'dom.js';
import { ACTION, ACTIVE, BROADCAST, GRAPH, INACTIVE, INJECTED, LOSS, Query, SNAPSHOT, VIEW,
  describe, isMessage, isRoll, kindNames, readEvent, rollLists, stampOf, typeOf } from 'events.js';
import { readHostMenu } from 'hosts.js';
import { sizeOf } from 'size.js';

/** @typedef {import('player.js').Player} Player */

/** Rows to scroll to on either side of those in sight, and how many more a click adds. */
const [SPARE_ROWS, MORE_ROWS] = [20, 300];
/** The least height of a row, in pixels, and how far down the list the present is. */
const [ROW_HEIGHT, PRESENT_AT] = [22, 0.72];
/** With this many robots the picture needs a frame's time, so the log takes only some frames. */
const [CROWD, MILLISECONDS_BETWEEN_TURNS] = [1000, 120];
const COLUMNS = ['when', 'route', 'said', 'size'];

/** A line of the log. It is reused, since new elements cost the browser far more than new text. */
class Row {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.round = 0;
    this.texts = COLUMNS.map(() => new Text());
    this.cells = COLUMNS.map((name, i) => make('span', name, this.texts[i]));
    this.stamp = new Text();
    this.cells[2].append(make('span', 'stamp', this.stamp));
    this.element = make('div', 'row', ...this.cells);
    this.element.onclick = () => player.seek(this.round);
    this.lookChanged = changeDetector();
  }

  /** @param {number} at An event's place on the tape. */
  show(at) {
    const { run, round } = this.player, event = readEvent(run, at), { kind } = event;
    const route = !isMessage(kind) ? String(event.from || 'coord')
      : `${event.from || 'coord'} → ${event.to || (kind === ACTION ? 'coord' : 'all')}`;
    [figure(event.round), route, describe(run, event), event.bytes ? `${event.bytes} B` : '']
      .forEach((text, i) => this.texts[i].data === text || (this.texts[i].data = text));
    const stamp = stampOf(run, event);
    if (this.stamp.data !== stamp) this.stamp.data = stamp;
    this.round = event.round;
    const tense = event.round < round ? 'past' : event.round > round ? 'future' : 'present';
    if (!this.lookChanged(tense, kind)) return;
    this.element.className = `row ${tense}`;
    this.element.title = kind < BROADCAST ? ''
      : run.header.messages[kind - BROADCAST].argumentNames;
    this.cells[2].style.color = TYPE_COLOURS[typeOf(kind)];
  }
}

export class Log {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    const names = kindNames(player.run.header);
    /** By kind. */
    this.shows = names.map((_, kind) => ![SNAPSHOT, VIEW, ACTION, ACTIVE, INACTIVE].includes(kind));
    this.hostMenu = /** @type {HTMLSelectElement} */ (byId('log-host'));
    this.hostMenu.replaceChildren();
    this.query = this.makeQuery();
    this.before = this.after = 0;
    /** Rows that are out of sight are made only once the pointer has come to scroll to them. */
    this.visited = false;
    this.momentChanged = changeDetector();
    this.viewChanged = changeDetector();
    this.rowsChanged = changeDetector();
    /** @type {Row[]} */
    this.rows = [];
    this.nextTurn = 0;
    this.lines = make('div', '');
    this.earlier = this.makeMore('before');
    this.later = this.makeMore('after');
    byId('log').replaceChildren(this.earlier, this.lines, this.later);
    byId('log').onpointerenter = () => {
      this.visited = true;
      player.refresh();
    };

    this.chips = names.map((name, kind) => this.makeChip(name, kind));
    const { scheduler, changes } = player.run.header.adversary;
    this.chips[ACTIVE].hidden = this.chips[INACTIVE].hidden = !scheduler;
    this.chips[GRAPH].hidden = !changes;
    byId('kinds').replaceChildren(...this.chips.slice(BROADCAST),
      ...this.chips.slice(VIEW, BROADCAST));
    byId('log-robots').oninput = this.hostMenu.onchange = () => this.refilter();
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
    const { run } = this.player, chosenHost = readHostMenu(this.hostMenu, run.hosts);
    return new Query(run, (kind, from, to, host, at) => shows[kind] &&
      (!chosenHost || host === chosenHost) && (!ranges.length ||
        isChosen(from) || isChosen(to) || (isRoll(kind) && rollLists(run, at, ranges))));
  }

  refilter() {
    this.query = this.makeQuery();
    this.player.refresh();
  }

  /** @param {'before' | 'after'} side */
  makeMore(side) {
    return button('more', '', () => {
      this[side] += MORE_ROWS;
      this.player.refresh();
    });
  }

  /** @param {number[]} events Their places on the tape. */
  showRows(events) {
    const { rows } = this;
    for (const row of rows.splice(events.length)) row.element.remove();
    while (rows.length < events.length) {
      rows.push(new Row(this.player));
      this.lines.append(rows[rows.length - 1].element);
    }
    events.forEach((at, i) => rows[i].show(at));
  }

  render() {
    const { query, player } = this, list = byId('log');
    if (performance.now() < this.nextTurn) return player.refresh();
    readHostMenu(this.hostMenu, player.run.hosts);
    const past = query.countThrough(player.frame), total = query.found.length;
    const { height } = sizeOf(list, player.clock);
    if (this.momentChanged(query, player.round, past)) this.visited = list.matches(':hover');
    const moved = this.viewChanged(query, player.round, past, height, this.visited);
    if (moved) {
      const rows = height / ROW_HEIGHT, spare = this.visited ? SPARE_ROWS : 0;
      const above = Math.min(past, Math.ceil(rows * PRESENT_AT) + 1);
      this.before = above + spare;
      this.after = Math.ceil(rows) + 2 - above + spare;
    }
    const first = Math.max(0, past - this.before), end = Math.min(total, past + this.after);
    this.chips[INJECTED].hidden = player.run.robots === player.run.header.robots;
    this.chips[LOSS].hidden = !player.run.losses.length;
    setText('log-count', `${figure(past)} of ${figure(total)}`);
    if (!this.rowsChanged(query, player.round, past, first, end) && !moved) return;

    if (player.run.robots >= CROWD) this.nextTurn = performance.now() + MILLISECONDS_BETWEEN_TURNS;
    this.showRows(query.found.slice(first, end));
    const rest = total - end;
    Object.assign(this.earlier, { hidden: !first, textContent: `${figure(first)} earlier` });
    Object.assign(this.later, { hidden: !rest, textContent: `${figure(rest)} later` });
    const latest = this.rows[past - first - 1];
    if (moved) list.scrollTop = latest ? latest.element.offsetTop - PRESENT_AT * height : 0;
  }
}
