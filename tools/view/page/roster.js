// A card for each host: what it runs, how fast it answers, and what a presenter may do about it.
import { button, byId, changeDetector, counted, figure, make, setText, swatch } from 'dom.js';
import { duration } from 'hosts.js';

/**
 * @typedef {import('hosts.js').Host} Host
 * @typedef {(order: object) => Promise<string | undefined>} Send It gives why it was refused.
 * @typedef {{live: boolean, mayOrder: boolean}} Powers
 */

/** Seconds by which a host may answer later than the usual one, and never be called slow. */
const TOLERANCE = 0.005;
const RANGES_SHOWN = 8;

/**
 * Those that take twice the usual time, and one that takes less but causes most of the waiting.
 * @param {Host[]} hosts @param {number} waited For any of them alone.
 */
function findSlow(hosts, waited) {
  const times = hosts.flatMap(host => host.answer_seconds ?? []).sort((a, b) => a - b);
  const usual = times[(times.length - 1) >> 1];
  return hosts.filter(({ answer_seconds: time, waited_seconds: alone }) =>
    time !== null && time > usual + TOLERANCE && (time >= 2 * usual || alone > waited / 2));
}

/** @param {number[]} robots Ascending. */
function listRobots(robots) {
  const firsts = robots.filter((robot, i) => robots[i - 1] !== robot - 1);
  const lasts = robots.filter((robot, i) => robots[i + 1] !== robot + 1);
  const ranges = firsts.slice(0, RANGES_SHOWN)
    .map((first, i) => first === lasts[i] ? first : `${first}-${lasts[i]}`);
  if (firsts.length > RANGES_SHOWN) ranges.push('…');
  return robots.length ? `${robots.length > 1 ? 'IDs' : 'ID'} ${ranges.join(', ')}` : '';
}

/** @param {Host} host @returns {[string, string]} The main thing, and the rest. */
function describeProcesses({ robots, spares }) {
  const waiting = spares ? counted(spares, 'spare') : '';
  return waiting && !robots.length ? [waiting, '']
    : [counted(robots.length, 'robot'), [listRobots(robots), waiting].filter(Boolean).join(' · ')];
}

/** @param {number} bytes */
function size(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power ? 1 : 0)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

/** Its elements stay while its figures change, so that no button goes from under the pointer. */
class Card {
  /** @param {Host} host @param {Send} send */
  constructor({ name, invitation }, send) {
    this.send = send;
    this.swatch = swatch('');
    this.state = make('span', 'state');
    this.facts = make('dl', '');
    this.bar = make('i', '');
    this.refusal = make('p', 'refusal');
    this.refusal.setAttribute('role', 'alert');
    this.factsChanged = changeDetector();

    const drain = button('drain', 'Drain', () => this.order({ do: 'drain', host: name }));
    const revoke = button('revoke', 'Revoke…', () => this.askToRevoke(true));
    drain.title = 'Hand its robots to spares, and let its processes exit';
    revoke.title = 'End its invitation for good';
    revoke.hidden = !invitation;
    this.drain = drain;
    this.orders = make('span', 'actions', drain, revoke);
    this.cancel = button('cancel', 'Cancel', () => this.askToRevoke(false));
    this.question = make('div', 'question',
      make('p', '', 'End the invitation ', make('bdi', '', invitation || ''),
        ' for good? Every process that holds it is shut out at once.'),
      make('span', 'actions', this.cancel,
        button('confirm', 'Revoke', () => this.order({ do: 'revoke', name: invitation }))));
    this.question.hidden = true;

    const invited = invitation && invitation !== name
      ? ['invited as ', make('bdi', '', invitation)] : [];
    this.element = make('article', 'host',
      make('div', 'head', make('h3', '', this.swatch, make('bdi', '', name)),
        make('small', '', ...invited), this.state, this.orders),
      this.facts, make('div', 'waited', this.bar), this.question, this.refusal);
  }

  /** @param {boolean} asks */
  askToRevoke(asks) {
    this.question.hidden = !asks;
    if (asks) this.cancel.focus();
  }

  /** @param {object} order */
  async order(order) {
    this.askToRevoke(false);
    this.refusal.textContent = await this.send(order) || '';
  }

  /**
   * @param {Host} host
   * @param {Powers & {colour: string, isSlow: boolean, share: number, countsAll: boolean}} look
   *   `share` is its part of the time that rounds have waited for one host.
   */
  show(host, { colour, isSlow, share, countsAll, live, mayOrder }) {
    const gone = live && !host.present, leaving = live && host.present && host.leaving;
    this.element.className = `host${isSlow ? ' slow' : ''}${gone ? ' gone' : ''}`;
    // A slow host comes first, but no button moves under the pointer.
    if (!this.element.parentElement?.matches(':hover'))
      this.element.style.order = isSlow ? '-1' : '';
    this.swatch.style.background = colour;
    this.bar.style.width = `${100 * share}%`;
    this.orders.hidden = !mayOrder;
    this.drain.hidden = gone || leaving;
    if (!mayOrder) this.askToRevoke(false);

    const state = [isSlow && 'slow', gone && 'gone', leaving && 'leaving']
      .filter(Boolean).join(', ');
    const facts = [
      ['Runs', ...describeProcesses(host)],
      ['Traffic', `${countsAll ? '' : 'at least '}${counted(host.messages, 'message')}`,
        size(host.bytes)],
      ...host.answer_seconds === null ? [] : [
        ['Answers in', duration(host.answer_seconds),
          `at worst ${duration(host.slowest_answer_seconds ?? 0)}`]],
      ...host.answer_seconds === null && !host.waited_seconds ? [] : [
        ['Held rounds up', duration(host.waited_seconds), `${Math.round(100 * share)}% of all`]]];
    if (!this.factsChanged(state, JSON.stringify(facts))) return;
    this.state.textContent = state;
    this.facts.replaceChildren(...facts.flatMap(([term, value, detail]) => [make('dt', '', term),
      make('dd', '', make('b', '', value), ' ', make('small', '', detail))]));
  }
}

export class Roster {
  /** @param {Send} send */
  constructor(send) {
    this.send = send;
    /** @type {Map<string, Card>} */
    this.cards = new Map();
    this.element = byId('roster');
    this.changed = changeDetector();
  }

  /**
   * @param {Host[]} roster @param {import('hosts.js').Hosts} hosts They have the colours.
   * @param {Powers} powers
   */
  show(roster, hosts, { live, mayOrder }) {
    if (!this.changed(roster, hosts, hosts.names.length, live, mayOrder)) return;
    const total = (/** @type {(host: Host) => number} */ count) =>
      roster.reduce((sum, host) => sum + count(host), 0);
    const waited = total(host => host.waited_seconds), slow = findSlow(roster, waited);
    const before = this.cards;
    this.cards = new Map(roster.map((host, index) => {
      const key = JSON.stringify([index, host.name, host.invitation]);
      const card = before.get(key) || new Card(host, this.send);
      card.show(host, { colour: hosts.colourOf(host.name), isSlow: slow.includes(host),
        share: waited && host.waited_seconds / waited, countsAll: live || hosts.countsAll,
        live, mayOrder });
      return [key, card];
    }));
    before.forEach((card, key) => this.cards.has(key) || card.element.remove());
    [...this.cards.values()].forEach(({ element }, index) =>
      element.isConnected || this.element.insertBefore(element, this.element.children[index]));

    const robots = total(host => host.robots.length), spares = total(host => host.spares);
    setText('roster-sum', [counted(roster.length, 'host'), robots && counted(robots, 'robot'),
      spares && counted(spares, 'spare')].filter(Boolean).join(' · '));
    setText('slow-count', slow.length ? figure(slow.length) : '');
    byId('hosts-tab').hidden = !roster.length;
  }
}
