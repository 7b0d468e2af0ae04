// Which moment is shown, which robot is chosen, and how time moves on.
import { Swarm } from 'swarm.js';

/** Busy rounds a second. Rounds in which every robot sleeps take no time. */
export const SPEEDS = [0.5, 1, 2, 5, 10, 25, 100, 500, 2500];
const [SECONDS_FOR_A_RUN, SECONDS_FOR_A_STEP, SECONDS_BEHIND_LIVE] = [60, 0.25, 0.4];

export class Player {
  /** @param {import('run.js').Run} run @param {() => void} render */
  constructor(run, render) {
    this.run = run;
    this.render = render;
    this.swarm = new Swarm(run);
    /** In frames: at 4.25, frame 5's walkers are a quarter of the way. */
    this.position = 0;
    /** Where the position is heading; Infinity while playing. */
    this.goal = 0;
    /** The frame's own round, or an idle one after it. */
    this.round = 0;
    /** Whether it keeps up with a live run, whatever the speed. */
    this.following = false;
    /** 0 until the user chooses one. */
    this.chosenSpeed = 0;
    this.selected = 0;
    /** How often a robot has been chosen. */
    this.choices = 0;
    this.scheduled = false;
    this.lastTick = 0;
  }

  get frame() {
    return Math.ceil(this.position);
  }

  get lastFrame() {
    return this.run.frames.length - 1;
  }

  /** How much of the frame's walk is done. */
  get share() {
    return this.position - this.frame + 1;
  }

  get speed() {
    const fitting = Math.max(2, this.lastFrame / SECONDS_FOR_A_RUN);
    return this.chosenSpeed || SPEEDS.find(speed => speed >= fitting) || SPEEDS[SPEEDS.length - 1];
  }

  get playing() {
    return this.goal === Infinity;
  }

  /** @param {number} position @param {number} goal */
  moveTo(position, goal) {
    Object.assign(this, { position, goal, following: false, lastTick: performance.now() });
    this.round = this.run.frames[this.frame].round;
    this.refresh();
  }

  /** @param {number} round */
  seek(round) {
    const frame = this.run.frameAt(round);
    this.moveTo(frame, frame);
    this.round = Math.max(0, Math.min(round, this.run.lastRound));
  }

  /**
   * By busy rounds. One step forward is walked.
   * @param {number} count
   */
  step(count) {
    const frame = Math.max(0, Math.min(this.frame + count, this.lastFrame));
    this.moveTo(frame === this.frame + 1 ? frame - 0.999 : frame, frame);
  }

  /**
   * To the next collision or loss.
   * @param {1 | -1} direction
   */
  seekMark(direction) {
    const ahead = [...this.run.collisions, ...this.run.seenLosses].sort((a, b) => a.frame - b.frame)
      .filter(({ frame }) => (frame - this.frame) * direction > 0);
    const next = direction > 0 ? ahead[0] : ahead[ahead.length - 1];
    if (next) this.moveTo(next.frame, next.frame);
  }

  toggle() {
    const over = this.run.ended && this.position === this.lastFrame;
    if (this.playing) this.moveTo(this.position, this.frame);
    else this.moveTo(over ? 0 : this.position, Infinity);
  }

  followLive() {
    this.moveTo(this.lastFrame, Infinity);
    this.following = true;
  }

  /** @param {number} robot 0 for none. */
  select(robot) {
    this.selected = robot;
    if (robot) this.choices++;
    this.refresh();
  }

  /** Renders before the screen is next painted. */
  refresh() {
    if (!this.scheduled) requestAnimationFrame(() => this.tick());
    this.scheduled = true;
  }

  /** In frames a second. */
  pace() {
    if (!this.playing) return 1 / SECONDS_FOR_A_STEP;
    if (!this.following) return this.speed;
    return Math.max(1 / SECONDS_FOR_A_STEP, (this.lastFrame - this.position) / SECONDS_BEHIND_LIVE);
  }

  tick() {
    const now = performance.now(), end = Math.min(this.goal, this.lastFrame);
    const seconds = Math.min(now - this.lastTick, 100) / 1000;
    Object.assign(this, { lastTick: now, scheduled: false });
    if (this.position < end) {
      this.position = Math.min(end, this.position + this.pace() * seconds);
      this.round = this.run.frames[this.frame].round;
    }
    if (this.position < end) this.refresh();
    else if (this.run.ended) Object.assign(this, { goal: end, following: false });
    this.show();
  }

  /** Renders at once. */
  show() {
    this.swarm.catchUp();
    this.swarm.seek(this.frame);
    this.render();
  }
}
