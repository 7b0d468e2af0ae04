// A run, as far as its tape has come. tools/view/tape.h gives the format.
import { Hosts } from 'hosts.js';
import { Reader, countWhile, toVarints } from 'reader.js';

/**
 * @typedef {{name: string, labels: string, isGroup: boolean}} Field
 * @typedef {{x: number[], y: number[], names: string[], firstArc: number[], neighbour: number[]}}
 *   Drawing
 * @typedef {{lose: string, loseGone: boolean, scheduler: string, changes: string}} Adversary
 *   Each as its option gives it, or empty.
 * @typedef {{live: boolean, algorithm: string, summary: string, global: boolean, fields: Field[],
 *   portFields: Field[], messages: {name: string, argumentNames: string}[], roundFormula: string,
 *   roundBound: number, graph: string, placement: string, robots: number, nodes: number,
 *   edges: number, maxDegree: number, adversary: Adversary, drawing: Drawing?}} Header
 * @typedef {{dispersed: boolean, reason: string?, rounds: number, epochs: number, lost: number,
 *   moves: number, memory_bits: number}} Result
 * @typedef {{frame: number, robot: number, node: number}} Loss
 *   The node is -1, and the frame a later one, if it happened in rounds that the page missed.
 *
 * @typedef {object} Frame A round in which something happened.
 * @property {number} round
 * @property {number} epochs So far; 0 without a scheduler.
 * @property {number} robots The lost included.
 * @property {number} lost
 * @property {number} placed
 * @property {number} settled
 * @property {number} messages Views, actions and broadcasts.
 * @property {number} broadcasts
 * @property {number} eventsAt Where its events start on the tape.
 * @property {number} movesAt Where they end, and its moves start.
 */

const [HEADER, FRAME, GRAPH, HOSTS] = [0, 1, 3, 4];

/** @param {string} text */
export const asSentence = text => `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;

/**
 * A file goes without its folder. The slashes in a list of ports are no folders.
 * @param {Header} header
 */
export const graphName = ({ graph }) =>
  /^ports:[\d,/]*$/.test(graph) ? graph.replace(/^(.{30}).+/, '$1…') : graph.replace(/.*\//, '');

export class Run {
  constructor() {
    this.bytes = new Uint8Array(0);
    this.size = 0;
    this.parsed = 0;
    /** Not to be read before there is a frame. */
    this.header = /** @type {Header} */ ({});
    /** @type {Frame[]} */
    this.frames = [];
    /** @type {{frame: number, node: number}[]} */
    this.collisions = [];
    /** @type {Loss[]} */
    this.losses = [];
    /** @type {Map<number, Loss>} By robot. */
    this.lossOf = new Map();
    /** @type {{frame: number, at: number}[]} Each graph's first frame and place on the tape. */
    this.graphs = [];
    this.hosts = new Hosts();
    /** The frame from which the algorithm's bound does not apply, and why. */
    this.unbounded = { frame: Infinity, why: '' };
    /** @type {string[]} What the page leaves out, or has missed. */
    this.notices = [];
    /** @type {Result?} */
    this.result = null;
    /** What to call a result that is not a dispersion. */
    this.verdict = '';
    this.ended = false;
    /** Why a live run has no coordinator. Empty while it has one. */
    this.absence = '';
    /** The last round whose views, actions and memories are on the tape. */
    this.detailEnds = Infinity;
  }

  /**
   * A graph and where robots stand on it, before any run.
   * @param {Partial<Header> & {drawing: Drawing}} header @param {number[]} places Robot 1's first.
   */
  static still(header, places) {
    const run = new Run(), robots = places.length;
    const adversary = { lose: '', loseGone: false, scheduler: '', changes: '' };
    Object.assign(run.header, { fields: [], adversary }, header,
      { robots, nodes: Math.max(robots, header.drawing.x.length) });
    const moves = places.flatMap((node, i) => [0, node, 1, i + 1, 0]);
    const standings = places.flatMap((_, i) => [i + 1, 0, 0, 0, 0]);
    const counts = [0, 0, robots, 0, 0, 0, 0, 0, 0, 0]; // Round 0, in which nothing happens.
    run.bytes = toVarints([...counts, robots, ...moves, robots, ...standings]);
    run.readFrame(run.reader(0));
    run.ended = true;
    return run;
  }

  /** How many there are by now. */
  get robots() {
    return this.frames[this.frames.length - 1].robots;
  }

  /** Whether the graph changes only in that some of the given edges are absent. */
  get cutsEdges() {
    return this.header.adversary.changes.startsWith('cut');
  }

  /** Whether each round has a graph that owes nothing to the given one. */
  get isRewired() {
    return Boolean(this.header.adversary.changes) && !this.cutsEdges;
  }

  /** Those whose round and place are known. */
  get seenLosses() {
    return this.losses.filter(({ node }) => node >= 0);
  }

  get lastRound() {
    return this.frames[this.frames.length - 1].round;
  }

  /**
   * The frame that shows the swarm after this round.
   * @param {number} round
   */
  frameAt(round) {
    return Math.max(0, countWhile(this.frames.length, i => this.frames[i].round <= round) - 1);
  }

  /** @param {number} node */
  nodeName(node) {
    return this.header.drawing ? this.header.drawing.names[node] : `#${node}`;
  }

  /** @param {number} at */
  reader(at) {
    return new Reader(this.bytes, at);
  }

  /**
   * More of the tape. It may end in the middle of a chunk.
   * @param {Uint8Array} bytes
   */
  append(bytes) {
    if (this.size + bytes.length > this.bytes.length) {
      const roomier = new Uint8Array(Math.ceil(this.size * 1.5) + bytes.length);
      roomier.set(this.bytes.subarray(0, this.size));
      this.bytes = roomier;
    }
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;

    for (const reader = this.reader(this.parsed); reader.at < this.size; reader.at = this.parsed) {
      const type = reader.number();
      const end = reader.extent();
      if (end > this.size) return;
      this.readChunk(type, reader, end);
      this.parsed = end;
    }
  }

  /** @param {number} type @param {Reader} reader @param {number} end */
  readChunk(type, reader, end) {
    if (type === FRAME) return this.readFrame(reader);
    const frame = this.frames.length;
    if (type === GRAPH) return void this.graphs.push({ frame, at: reader.at });
    if (type === HOSTS) return this.hosts.read(reader, end, frame - 1);
    const json = JSON.parse(new TextDecoder().decode(this.bytes.subarray(reader.at, end)));
    if (type === HEADER) this.header = json;
    if (json.notice) this.notices.push(asSentence(json.notice));
    if (json.result) Object.assign(this, { result: json.result, verdict: json.verdict });
    if ('host' in json) this.hosts.names.push(json.host);
    if (json.roster) Object.assign(this.hosts, { roster: json.roster, countsAll: json.countsAll });
    if ('absence' in json) this.absence = json.absence;
    if (json.unbounded) this.unbounded = { frame, why: json.unbounded };
    if (json.ended) this.ended = true;
    if ('detailEnds' in json) this.detailEnds = json.detailEnds;
  }

  /** @param {Reader} reader */
  readFrame(reader) {
    const round = reader.number(), epochs = reader.number(), robots = reader.number();
    const placed = reader.number(), settled = reader.number();
    const steps = reader.number(), broadcasts = reader.number();
    for (let count = reader.number(); count; count--)
      this.collisions.push({ frame: this.frames.length, node: reader.number() });
    for (let count = reader.number(); count; count--) this.readLoss(reader);
    const movesAt = reader.extent(), messages = 2 * steps + broadcasts;
    this.frames.push({ round, epochs, robots, lost: this.losses.length, placed, settled, messages,
      broadcasts, eventsAt: reader.at, movesAt });
    this.result = null;
  }

  /**
   * After missed rounds the tape lists all the lost, the known ones too.
   * @param {Reader} reader
   */
  readLoss(reader) {
    const loss = { frame: this.frames.length, robot: reader.number(), node: reader.number() - 1 };
    if (this.lossOf.has(loss.robot)) return;
    this.lossOf.set(loss.robot, loss);
    this.losses.push(loss);
  }
}
