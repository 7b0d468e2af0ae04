// What the adversary has done by the frame that is shown. It is read afresh for each frame, so a
// seek needs no history.
import { ACTIVE, findEvents, isRoll, readEvent, readRoll } from 'events.js';
import { countWhile } from 'reader.js';
import { compareEdges, readWiring } from 'wiring.js';

/** @typedef {import('wiring.js').Wiring} Wiring @typedef {import('wiring.js').Edge} Edge */

/** A robot's activity is UNSCHEDULED without a scheduler, and in a frame that is no round. */
export const [UNSCHEDULED, IS_ACTIVE, IS_INACTIVE] = [0, 1, 2];

/** @type {Wiring} For a graph that is too large to draw. */
const NO_WIRING = { firstArc: [0], neighbour: [] };

export class Adversity {
  /** @param {import('run.js').Run} run */
  constructor(run) {
    this.run = run;
    /** By robot. */
    this.activity = new Uint8Array(run.header.nodes + 1);
    /** By activity: how many robots have it. */
    this.counts = [0, 0, 0];
    /** @type {Wiring} */
    this.given = run.header.drawing || NO_WIRING;
    /** The round's graph. */
    this.wiring = this.given;
    /**
     * Null if the graph never changes. `fresh` edges came in this round, and `kept` ones earlier.
     * `cut` ones are the given graph's that are absent, unless the adversary replaces it whole.
     * @type {{kept: Edge[], fresh: Edge[], cut: Edge[]}?}
     */
    this.edges = null;
    /** How many graphs there have been by this frame, and by the one before. */
    this.graphCounts = [-1, -1];
  }

  /** @param {number} frame */
  seek(frame) {
    const { scheduler, changes } = this.run.header.adversary;
    if (scheduler) this.callRoll(frame);
    if (changes) this.findGraph(frame);
  }

  /** @param {number} frame */
  callRoll(frame) {
    this.activity.fill(UNSCHEDULED);
    this.counts.fill(0);
    for (const at of findEvents(this.run, frame, isRoll)) {
      const event = readEvent(this.run, at), { ranges, count } = readRoll(event);
      const activity = event.kind === ACTIVE ? IS_ACTIVE : IS_INACTIVE;
      for (const [first, last] of ranges) this.activity.fill(activity, first, last + 1);
      this.counts[activity] = count;
    }
  }

  /** @param {number} frame */
  findGraph(frame) {
    const { run, given } = this, { graphs } = run;
    const counts =
      [frame, frame - 1].map(last => countWhile(graphs.length, i => graphs[i].frame <= last));
    if (counts.every((count, i) => count === this.graphCounts[i])) return;
    this.graphCounts = counts;
    const [now, before] = counts.map(count =>
      count ? readWiring(run.reader(graphs[count - 1].at), run.header.nodes) : given);
    const { shared: kept, own: fresh } = compareEdges(now, before);
    const cut = run.cutsEdges ? compareEdges(given, now).own : [];
    this.wiring = now;
    this.edges = { kept, fresh, cut };
  }
}
