// The messages and news on the tape, which are decoded only when they are looked at.
// tools/view/tape_event.c writes them.
import { counted } from 'dom.js';
import { timeOf } from 'hosts.js';
import { countWhile } from 'reader.js';

/**
 * @typedef {import('run.js').Run} Run
 * @typedef {import('run.js').Header} Header
 * @typedef {import('reader.js').Reader} Reader
 * @typedef {{round: number, kind: number, from: number, to: number, host: number, time: number,
 *   node: number, bytes: number, detail: Reader, end: number}} Event
 *   With a host, it has a time: microseconds since the run began.
 * @typedef {(kind: number, from: number, to: number, host: number, at: number) => boolean} Test
 */

export const [SNAPSHOT, VIEW, ACTION, INJECTED, COLLISION] = [0, 1, 2, 5, 6];
export const [LOSS, ACTIVE, INACTIVE, GRAPH, BROADCAST] = [7, 8, 9, 10, 11];
const PLAIN_KINDS = ['', 'view', 'action', 'placed', 'settled', 'injected', 'collision', 'lost',
  'active', 'inactive', 'graph'];
export const STATUS_NAMES = ['roaming', 'placed', 'settled'];
const RANGES_SHOWN = 6;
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
 * Whether it lists the active robots, or the inactive.
 * @param {number} kind
 */
export const isRoll = kind => kind === ACTIVE || kind === INACTIVE;

/**
 * Where on the tape a frame's events that pass the test are.
 * @param {Run} run @param {number} frame @param {Test} test @param {number[]} found
 */
export function findEvents(run, frame, test, found = []) {
  const { eventsAt, movesAt } = run.frames[frame];
  for (const reader = run.reader(eventsAt); reader.at < movesAt;) {
    const start = reader.at, end = reader.extent();
    if (test(reader.number(), reader.number(), reader.number(), reader.number(), start))
      found.push(start);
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
  const host = detail.number(), time = host && detail.number();
  const node = detail.number(), bytes = detail.number();
  return { round, kind, from, to, host, time, node, bytes, detail, end };
}

/** @param {Event} event */
export function readWords({ detail, end }) {
  const words = [];
  while (detail.at < end) words.push(detail.word());
  return words;
}

/** @param {Event} event */
export function readRoll({ detail }) {
  const epoch = detail.number(), ranges = [];
  let count = 0;
  for (let left = detail.number(); left; left--) {
    const first = detail.number(), further = detail.number();
    ranges.push([first, first + further]);
    count += further + 1;
  }
  return { epoch, ranges, count };
}

/**
 * Whether the roll at this place on the tape lists a robot of some ranges.
 * @param {Run} run @param {number} at @param {number[][]} ranges
 */
export const rollLists = (run, at, ranges) => readRoll(readEvent(run, at)).ranges.some(
  ([first, last]) => ranges.some(([low, high]) => low <= last && first <= high));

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

/**
 * By port: "-" for nobody, "4" for robot 4, and "4+2" for robot 4 and two with higher IDs.
 * @param {Event} event At what a view shows of the neighbours, if anything. @param {number} degree
 */
function describeSight({ detail, end }, degree) {
  const seen = [];
  while (detail.at < end) {
    const count = detail.number(), lowest = detail.number();
    seen.push(count > 1 ? `${lowest}+${count - 1}` : lowest || '-');
  }
  return seen.length && `sees ${seen.join(' ')}${seen.length < degree ? ' …' : ''}`;
}

/** @param {Event} event */
function describeView(event) {
  const { detail } = event;
  const degree = detail.number(), entryPort = detail.number();
  const robots = detail.number(), heard = detail.number();
  const parts = [`degree ${degree}`, entryPort && `entered by ${entryPort}`,
    robots === 1 ? 'alone' : `${robots} robots`, describeSight(event, degree),
    heard && `hears ${heard}`];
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

/** @param {Event} event */
function describeRoll(event) {
  const { epoch, ranges, count } = readRoll(event);
  const shown = ranges.slice(0, RANGES_SHOWN)
    .map(([first, last]) => first === last ? first : `${first}-${last}`);
  if (ranges.length > RANGES_SHOWN) shown.push(`… ${count} in all`);
  return `${typeOf(event.kind)} in epoch ${epoch}: ${shown.join(' ')}`;
}

/** @param {Run} run @param {Event} event */
function describeGraph(run, { detail }) {
  const changes = ['drops', 'adds'].flatMap(verb => {
    const count = detail.number(), edges = Array.from({ length: detail.number() },
      () => `${run.nodeName(detail.number())}-${run.nodeName(detail.number())}`);
    const names = edges.length ? ` (${edges.join(', ')})` : '';
    return count ? [`${verb} ${counted(count, 'edge')}${names}`] : [];
  });
  return `graph ${changes.join(' and ') || 'renumbers its ports'}`;
}

/**
 * Its host and time, or ''.
 * @param {Run} run @param {Event} event
 */
export const stampOf = (run, { host, time }) =>
  host ? `${timeOf(time)} · ${run.hosts.names[host]}` : '';

/**
 * In the words of `disperse watch`. It uses up the detail.
 * @param {Run} run @param {Event} event
 */
export function describe(run, event) {
  const { kind } = event, place = `on node ${run.nodeName(event.node)}`;
  if (kind === VIEW) return `${describeView(event)} ${place}`;
  if (kind === ACTION) return describeAction(run.header, event);
  if (kind === COLLISION) return `collision of groups ${readWords(event).join(' and ')} ${place}`;
  if (kind === GRAPH) return describeGraph(run, event);
  if (isRoll(kind)) return describeRoll(event);
  if (kind < BROADCAST) return `${typeOf(kind)} ${place}`;
  return `${run.header.messages[kind - BROADCAST].name}(${readWords(event).join(', ')})`;
}
