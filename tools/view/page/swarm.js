// Every robot's place and standing after any frame. A seek starts from the nearest saved copy.
import { Adversity } from 'adversity.js';
import { changeDetector } from 'dom.js';
import { countWhile } from 'reader.js';

/** @typedef {import('run.js').Run} Run @typedef {import('reader.js').Reader} Reader */

export const [ROAMING, PLACED, SETTLED, LOST] = [0, 1, 2, 3];
export const NOWHERE = -1;

/** Tape bytes to apply between two copies: for each robot, and at the least. */
const [WORK_PER_ROBOT, LEAST_WORK] = [40, 20000];

/** The columns are by robot. */
class State {
  /** @param {number} room */
  constructor(room) {
    this.frame = -1;
    /** NOWHERE once it is lost. */
    this.node = new Int32Array(room);
    this.status = new Int32Array(room);
    /** An index into the swarm's groups; 0 is none. */
    this.group = new Int32Array(room);
    /** The node that it holds, even while it is away. */
    this.home = new Int32Array(room);
    /** 0, or a port, which its home need not have in every round. */
    this.parent = new Int32Array(room);
  }

  /** @param {State} other */
  copy(other) {
    const room = Math.min(this.node.length, other.node.length);
    for (const column of /** @type {const} */ (['node', 'status', 'group', 'home', 'parent']))
      this[column].set(other[column].subarray(0, room));
    this.frame = other.frame;
    return this;
  }
}

/**
 * @param {Reader} reader At a frame's moves.
 * @param {(from: number, to: number, first: number, end: number) => void} visit A range of robots.
 */
function readMoves(reader, visit) {
  for (let moves = reader.number(); moves; moves--) {
    const from = reader.number() - 1, to = reader.number();
    for (let ranges = reader.number(); ranges; ranges--) {
      const first = reader.number();
      visit(from, to, first, first + reader.number() + 1);
    }
  }
}

export class Swarm {
  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    const room = run.header.nodes + 1;
    this.now = new State(room);
    /** The node that each robot left in the frame shown, or NOWHERE. */
    this.cameFrom = new Int32Array(room);
    /** By node: the lowest robot that holds it, or 0. In a collision, others may hold it too. */
    this.holder = new Int32Array(room);
    /** The groups' values, in order of first appearance. */
    this.groups = ['0'];
    this.groupIndex = new Map([['0', 0]]);
    this.adversity = new Adversity(run);
    /** Whether robots are coloured by host, and not by group. */
    this.byHost = false;
    this.hostOf = new Int32Array(0);
    this.hostsChanged = changeDetector();

    this.latest = new State(room);
    /** @type {State[]} */
    this.copies = [];
    this.workSinceCopy = Infinity;
  }

  get frame() {
    return this.run.frames[this.now.frame];
  }

  /** By robot: the number of its colour, which is that of its group or of its host. */
  get hues() {
    const { run: { hosts }, now } = this;
    if (!this.byHost) return now.group;
    if (this.hostsChanged(now.frame, hosts.edition))
      this.hostOf = new Int32Array(this.frame.robots + 1).map((_, id) => hosts.of(id, now.frame));
    return this.hostOf;
  }

  /** It changes when the hues do within a frame. */
  get huesEdition() {
    return this.byHost ? this.run.hosts.edition : -1;
  }

  /** By hue: its group's value, or its host's name. */
  get hueNames() {
    return this.byHost ? this.run.hosts.names : this.groups;
  }

  /** By hue: how many robots have it. A lost robot is still of its group, but on no host. */
  countHues() {
    const { hues, now } = this, counts = this.hueNames.map(() => 0);
    for (let robot = 1; robot <= this.frame.robots; robot++)
      if (!this.byHost || now.status[robot] !== LOST) counts[hues[robot]]++;
    return counts;
  }

  /** Takes in the run's new frames. */
  catchUp() {
    while (this.latest.frame < this.run.frames.length - 1) {
      this.workSinceCopy += this.advance(this.latest);
      const { robots } = this.run.frames[this.latest.frame];
      if (this.workSinceCopy < Math.max(LEAST_WORK, WORK_PER_ROBOT * robots)) continue;
      this.copies.push(new State(robots + 1).copy(this.latest));
      this.workSinceCopy = 0;
    }
  }

  /** @param {number} frame */
  seek(frame) {
    if (frame === this.now.frame) return;
    const { copies } = this;
    const copy = copies[countWhile(copies.length, i => copies[i].frame <= frame) - 1];
    if (this.now.frame > frame || this.now.frame < copy.frame) this.now.copy(copy);
    while (this.now.frame < frame) this.advance(this.now);

    this.holder.fill(0);
    for (let robot = this.frame.robots; robot; robot--)
      if (this.now.home[robot] !== NOWHERE) this.holder[this.now.home[robot]] = robot;
    this.cameFrom.fill(NOWHERE);
    readMoves(this.run.reader(this.frame.movesAt),
      (from, _to, first, end) => this.cameFrom.fill(from, first, end));
    this.adversity.seek(frame);
  }

  /**
   * Applies the next frame, and returns the work that it took.
   * @param {State} state
   */
  advance(state) {
    const { movesAt } = this.run.frames[++state.frame];
    const reader = this.run.reader(movesAt);
    let moved = 0;
    readMoves(reader, (_from, to, first, end) => {
      state.node.fill(to, first, end);
      moved += end - first;
    });
    for (let count = reader.number(); count; count--) {
      const robot = reader.number();
      state.status[robot] = reader.number();
      state.group[robot] = this.indexOfGroup(reader.word());
      state.home[robot] = reader.number() - 1;
      state.parent[robot] = reader.number();
      if (state.status[robot] === LOST) state.node[robot] = NOWHERE;
    }
    return reader.at - movesAt + moved / 32;
  }

  /**
   * Whether the robot is drawn as its node, and not as a token beside it.
   * @param {number} robot
   */
  isAtHome(robot) {
    return this.holder[this.now.node[robot]] === robot;
  }

  /** @param {string} value */
  indexOfGroup(value) {
    let index = this.groupIndex.get(value);
    if (index === undefined) this.groupIndex.set(value, index = this.groups.push(value) - 1);
    return index;
  }

  /**
   * Those that hold the node come first, even if they are away.
   * @param {number} node
   */
  robotsOn(node) {
    const holders = [], visitors = [];
    for (let robot = 1; robot <= this.frame.robots; robot++) {
      if (this.now.home[robot] === node) holders.push(robot);
      else if (this.now.node[robot] === node) visitors.push(robot);
    }
    return holders.concat(visitors);
  }
}
