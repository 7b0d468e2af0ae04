// The buttons, the timeline and the keyboard.
import { byId, changeDetector, figure, inputById, make, setText } from 'dom.js';
import { SPEEDS } from 'clock.js';

/** @typedef {import('clock.js').Clock} Clock */

/** Collisions, or losses, closer than this share of the timeline get one mark. */
const CLOSEST_MARKS = 1 / 400;

export class Transport {
  /** @param {Clock} clock */
  constructor(clock) {
    this.clock = clock;
    this.timeline = inputById('timeline');
    this.speed = inputById('speed');
    this.marksChanged = changeDetector();

    byId('epoch').hidden = !clock.runs[0].header.adversary.scheduler;
    this.speed.append(...SPEEDS.map(speed => new Option(`${figure(speed)} / s`, String(speed))));
    this.speed.onchange = () => this.setSpeed(Number(this.speed.value));
    this.timeline.oninput = () => clock.seek(this.timeline.valueAsNumber);
    byId('to-start').onclick = () => clock.seek(0);
    byId('back').onclick = () => clock.step(-1);
    byId('play').onclick = () => clock.toggle();
    byId('forward').onclick = () => clock.step(1);
    byId('to-end').onclick = () => clock.followLive();
    byId('help').onclick = () => byId('keys').hidden = !byId('keys').hidden;
    document.onkeydown = event => this.onKey(event);
  }

  /** @param {number | undefined} speed */
  setSpeed(speed) {
    if (speed) Object.assign(this.clock, { chosenSpeed: speed, following: false }).refresh();
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const { clock } = this, stride = event.shiftKey ? 10 : 1, notch = SPEEDS.indexOf(clock.speed);
    const press = (/** @type {string} */ id) => () => byId(id).click();
    /** @type {Record<string, () => void>} */
    const keys = {
      ' ': press('play'), 'Home': press('to-start'), 'End': press('to-end'), '?': press('help'),
      '+': press('zoom-in'), '=': press('zoom-in'), '-': press('zoom-out'), '0': press('fit'),
      'ArrowLeft': () => clock.step(-stride),
      'ArrowRight': () => clock.step(stride),
      'ArrowUp': () => this.setSpeed(SPEEDS[notch + 1]),
      'ArrowDown': () => this.setSpeed(SPEEDS[notch - 1]),
      '[': () => clock.seekMark(-1),
      ']': () => clock.seekMark(1),
      'Escape': () => clock.players.forEach(player => player.select(0)),
    };
    const typing = event.target instanceof Element &&
      event.target.matches('input:not([type=range]), select');
    if (typing || event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  }

  /**
   * @param {import('run.js').Run} run @param {{frame: number, node: number}[]} events
   * @param {string} className @param {string} noun
   */
  makeMarks(run, events, className, noun) {
    const { clock } = this, marks = [];
    let last = -1;
    for (const { frame, node } of events) {
      const { round } = run.frames[frame], share = round / Math.max(1, clock.lastRound);
      if (share - last < CLOSEST_MARKS) continue;
      last = share;
      const mark = make('button', className);
      mark.style.left = `${100 * share}%`;
      mark.title = `${noun} in round ${round}, on ${run.nodeName(node)}`;
      mark.onpointerdown = mark.onclick = () => clock.seek(round);
      marks.push(mark);
    }
    return marks;
  }

  renderMarks() {
    byId('marks').replaceChildren(...this.clock.runs.flatMap(run => [
      ...this.makeMarks(run, run.collisions, 'mark', 'Collision'),
      ...this.makeMarks(run, run.seenLosses, 'mark loss', 'Loss')]));
  }

  render() {
    const { clock, timeline } = this, { lastRound } = clock;
    timeline.max = String(lastRound);
    timeline.value = String(clock.round);
    timeline.style.setProperty('--done', String(clock.round / Math.max(1, lastRound)));
    if (Number(this.speed.value) !== clock.speed) this.speed.value = String(clock.speed);
    byId('play').classList.toggle('playing', clock.playing);
    byId('play').setAttribute('aria-label', clock.playing ? 'Pause' : 'Play');
    setText('round', figure(clock.round));
    setText('last-round', figure(lastRound));
    setText('epochs', figure(clock.players[0].swarm.frame.epochs));
    if (this.marksChanged(lastRound, ...clock.players.map(player => player.lastFrame)))
      this.renderMarks();
  }
}
