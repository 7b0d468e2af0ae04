// The moment that is shown, and how time moves on. One clock may serve several runs.
import { Player } from 'player.js';

/** Busy rounds a second. Rounds in which every robot sleeps take no time. */
export const SPEEDS = [0.5, 1, 2, 5, 10, 25, 100, 500, 2500];
const [SECONDS_FOR_A_RUN, SECONDS_FOR_A_STEP, SECONDS_BEHIND_LIVE] = [60, 0.25, 0.4];

export class Clock {
  /** @param {() => void} render */
  constructor(render) {
    this.render = render;
    /** @type {Player[]} */
    this.players = [];
    this.round = 0;
    /** How much of the round's walk is done. */
    this.share = 1;
    this.playing = false;
    /** Whether it keeps up with a live run, whatever the speed. */
    this.following = false;
    /** 0 until the user chooses one. */
    this.chosenSpeed = 0;
    this.scheduled = false;
    this.lastTick = 0;
  }

  /** @param {import('run.js').Run} run It must have a frame. */
  add(run) {
    const player = new Player(run, this);
    this.players.push(player);
    return player;
  }

  /** Renders no more. */
  stop() {
    this.render = () => {};
    this.playing = false;
  }

  get runs() {
    return this.players.map(player => player.run);
  }

  /** The last round that can be shown of every run. One that is over stays as it ended. */
  get lastRound() {
    const going = this.runs.filter(run => !run.ended && !run.result);
    return Math.min(Math.max(...this.runs.map(run => run.lastRound)),
      ...going.map(run => run.lastRound));
  }

  get atEnd() {
    return this.round >= this.lastRound && this.share === 1;
  }

  /** What the play button shows. */
  get moving() {
    return this.playing;
  }

  /** Whether there is no more to wait for. A swarm that is open may go on, if it is followed. */
  get over() {
    return this.runs.every(run => run.ended || (run.result && !this.following));
  }

  get speed() {
    const frames = Math.max(...this.players.map(player => player.lastFrame));
    const fitting = Math.max(2, frames / SECONDS_FOR_A_RUN);
    return this.chosenSpeed || SPEEDS.find(speed => speed >= fitting) || SPEEDS[SPEEDS.length - 1];
  }

  /**
   * The nearest round in that direction in which any run is busy, or else the timeline's end.
   * @param {number} round @param {number} direction
   */
  busyRoundBeyond(round, direction) {
    if (direction < 0)
      return Math.max(...this.runs.map(run => run.frames[run.frameAt(round - 1)].round));
    const next = this.runs.flatMap(run => run.frames[run.frameAt(round) + 1] || []);
    return Math.min(this.lastRound, ...next.map(frame => frame.round));
  }

  /** @param {number} round @param {number} share @param {boolean} playing */
  moveTo(round, share, playing) {
    Object.assign(this, { round, share, playing, following: false, lastTick: performance.now() });
    this.refresh();
  }

  /** @param {number} round */
  seek(round) {
    this.moveTo(Math.max(0, Math.min(round, this.lastRound)), 1, false);
  }

  /**
   * By busy rounds. One step forward is walked.
   * @param {number} count
   */
  step(count) {
    let { round } = this;
    for (let left = Math.abs(count); left; left--) round = this.busyRoundBeyond(round, count);
    this.moveTo(round, count === 1 && round > this.round ? 0 : 1, false);
  }

  /**
   * To the next collision or loss.
   * @param {1 | -1} direction
   */
  seekMark(direction) {
    const [next] = this.runs
      .flatMap(run => [...run.collisions, ...run.seenLosses].map(at => run.frames[at.frame].round))
      .filter(round => (round - this.round) * direction > 0).sort((a, b) => (a - b) * direction);
    if (next !== undefined) this.seek(next);
  }

  toggle() {
    const again = !this.playing && this.atEnd && this.over;
    this.moveTo(again ? 0 : this.round, this.share, !this.playing);
  }

  /** @param {number} speed */
  setSpeed(speed) {
    Object.assign(this, { chosenSpeed: speed, following: false }).refresh();
  }

  followLive() {
    this.moveTo(this.lastRound, 1, true);
    this.following = true;
  }

  /** Renders before the screen is next painted. */
  refresh() {
    if (!this.scheduled) requestAnimationFrame(() => this.tick());
    this.scheduled = true;
  }

  /** In busy rounds a second. */
  pace() {
    if (!this.playing) return 1 / SECONDS_FOR_A_STEP;
    if (!this.following) return this.speed;
    const behind = Math.max(...this.players.map(player => player.lastFrame - player.frame));
    return Math.max(1 / SECONDS_FOR_A_STEP, (behind + 1 - this.share) / SECONDS_BEHIND_LIVE);
  }

  /**
   * Unless it is playing, it only finishes the round's walk.
   * @param {number} busyRounds
   */
  advance(busyRounds) {
    const { lastRound } = this;
    let share = this.share + busyRounds;
    for (; share > 1 && this.playing && this.round < lastRound; share--)
      this.round = this.busyRoundBeyond(this.round, 1);
    this.share = Math.min(1, share);
  }

  tick() {
    const now = performance.now(), seconds = Math.min(now - this.lastTick, 100) / 1000;
    Object.assign(this, { lastTick: now, scheduled: false });
    this.advance(this.pace() * seconds);
    if (this.playing ? !this.atEnd : this.share < 1) this.refresh();
    else if (this.over) this.playing = this.following = false;
    this.show();
  }

  /** Renders at once. */
  show() {
    for (const { swarm, frame } of this.players) {
      swarm.catchUp();
      swarm.seek(frame);
    }
    this.render();
  }
}
