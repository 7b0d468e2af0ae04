// The messages and news on the tape, which are decoded only when they are looked at.
// tools/view/tape_event.c writes them.
import { countWhile } from 'reader.js';
import { STATUS_NAMES } from 'swarm.js';

/**
 * @typedef {import('run.js').Run} Run
 * @typedef {import('run.js').Header} Header
 * @typedef {import('reader.js').Reader} Reader
 * @typedef {{round: number, kind: number, from: number, to: number, node: number, bytes: number,
 *   detail: Reader, end: number}} Event
 * @typedef {(kind: number, from: number, to: number) => boolean} Test
 */

export const [SNAPSHOT, VIEW, ACTION, INJECTED, COLLISION, BROADCAST] = [0, 1, 2, 5, 6, 7];
const PLAIN_KINDS = ['', 'view', 'action', 'placed', 'settled', 'injected', 'collision'];
const [SUPERSEDED, SLEEPS, NEW_STATUS] = [1, 2, 4];

/**
 * By kind.
 * @param {Header} header
 */
export const kindNames = header => PLAIN_KINDS.concat(header.messages.map(kind => kind.name));

/** @param {number} kind */
export const typeOf = kind => PLAIN_KINDS[kind] || 'broadcast';

/** @param {number} kind */
export const isMessage = kind => kind === VIEW || kind === ACTION || kind >= BROADCAST;

/**
 * Where on the tape a frame's events that pass the test are.
 * @param {Run} run @param {number} frame @param {Test} test @param {number[]} found
 */
export function findEvents(run, frame, test, found = []) {
  const { eventsAt, movesAt } = run.frames[frame];
  for (const reader = run.reader(eventsAt); reader.at < movesAt;) {
    const start = reader.at, end = reader.extent();
    if (test(reader.number(), reader.number(), reader.number())) found.push(start);
    reader.at = end;
  }
  return found;
}

/** The events of a whole run that pass a test. It keeps up with a run that grows. */
export class Query {
  /** @param {Run} run @param {Test} test */
  constructor(run, test) {
    this.run = run;
    this.test = test;
    /** @type {number[]} */
    this.found = [];
    this.searched = 0;
  }

  /**
   * How many there are up to the end of a frame.
   * @param {number} frame
   */
  countThrough(frame) {
    while (this.searched < this.run.frames.length)
      findEvents(this.run, this.searched++, this.test, this.found);
    const { movesAt } = this.run.frames[frame];
    return countWhile(this.found.length, i => this.found[i] < movesAt);
  }
}

/** @param {Run} run @param {number} at @returns {Event} */
export function readEvent(run, at) {
  const { round } = run.frames[countWhile(run.frames.length, i => run.frames[i].movesAt <= at)];
  const detail = run.reader(at), end = detail.extent();
  const kind = detail.number(), from = detail.number(), to = detail.number();
  return { round, kind, from, to, node: detail.number(), bytes: detail.number(), detail, end };
}

/** @param {Event} event */
export function readWords({ detail, end }) {
  const words = [];
  while (detail.at < end) words.push(detail.word());
  return words;
}

/**
 * Null if the robot acted again in that round.
 * @param {Event} event
 */
export function readAction({ detail, end }) {
  const flags = detail.number();
  if (flags & SUPERSEDED) return null;
  const status = detail.number(), port = detail.number(), follow = detail.number();
  const until = detail.number(), wordCount = detail.number();
  /** @type {Map<number, string>} */
  const changes = new Map();
  while (detail.at < end) changes.set(detail.number(), detail.word());
  const newStatus = flags & NEW_STATUS ? STATUS_NAMES[status] : '';
  return { newStatus, port, sleeps: Boolean(flags & SLEEPS), follow, until, wordCount, changes };
}

/**
 * The standing order, or ''.
 * @param {{sleeps: boolean, follow: number, until: number}} action
 */
export function describeOrder({ sleeps, follow, until }) {
  const order = follow ? `follow ${follow}` : sleeps ? 'sleep' : '';
  return order && until ? `${order} until ${until}` : order;
}

/**
 * A word of memory, by its field's name and label.
 * @param {Header} header @param {number} index @param {string} value
 */
export function describeWord({ fields, portFields }, index, value) {
  const extra = index - fields.length;
  const field = extra < 0 ? fields[index] : portFields[extra % portFields.length];
  const row = extra < 0 ? '' : `[${Math.floor(extra / portFields.length) + 1}]`;
  const labels = field.labels.split(' ').filter(Boolean);
  return { name: field.name + row, value: labels[Number(value)] || value };
}

/** @param {Event} event */
function describeView({ detail }) {
  const degree = detail.number(), entryPort = detail.number();
  const robots = detail.number(), heard = detail.number();
  const parts = [`degree ${degree}`, entryPort && `entered by ${entryPort}`,
    robots === 1 ? 'alone' : `${robots} robots`, heard && `hears ${heard}`];
  return `View(${parts.filter(Boolean).join(', ')})`;
}

/** @param {Header} header @param {Event} event */
function describeAction(header, event) {
  const action = readAction(event);
  if (!action) return 'Action(superseded in this round)';
  const deeds = [action.port ? `port ${action.port}` : 'stay', action.newStatus,
    describeOrder(action)];
  const changes = [...action.changes].map(([index, value]) => describeWord(header, index, value))
    .map(word => ` ${word.name}=${word.value}`).join('');
  return `Action(${deeds.filter(Boolean).join(', ')}${changes && ';'}${changes})`;
}

/**
 * In the words of `disperse watch`. It uses up the detail.
 * @param {Run} run @param {Event} event
 */
export function describe(run, event) {
  const { kind } = event, place = `on node ${run.nodeName(event.node)}`;
  if (kind === VIEW) return `${describeView(event)} ${place}`;
  if (kind === ACTION) return describeAction(run.header, event);
  if (kind === COLLISION) return `collision of groups ${readWords(event).join(' and ')} ${place}`;
  if (kind < BROADCAST) return `${typeOf(kind)} ${place}`;
  return `${run.header.messages[kind - BROADCAST].name}(${readWords(event).join(', ')})`;
}
