// One run at its clock's moment, and which of its robots is chosen.
import { Swarm } from 'swarm.js';

export class Player {
  /** @param {import('run.js').Run} run @param {import('clock.js').Clock} clock */
  constructor(run, clock) {
    this.run = run;
    this.clock = clock;
    this.swarm = new Swarm(run);
    this.selected = 0;
    /** How often a robot has been chosen. */
    this.choices = 0;
  }

  /** The frame's own round, or an idle one after it. */
  get round() {
    return Math.min(this.clock.round, this.run.lastRound);
  }

  get frame() {
    return this.run.frameAt(this.clock.round);
  }

  get lastFrame() {
    return this.run.frames.length - 1;
  }

  /** How much of the frame's walk is done. */
  get share() {
    return this.run.frames[this.frame].round === this.clock.round ? this.clock.share : 1;
  }

  /** @param {number} round */
  seek(round) {
    this.clock.seek(round);
  }

  /** @param {number} robot 0 for none. */
  select(robot) {
    this.selected = robot;
    if (robot) this.choices++;
    this.refresh();
  }

  refresh() {
    this.clock.refresh();
  }
}
