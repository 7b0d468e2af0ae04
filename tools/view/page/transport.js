// The buttons, the timeline and the keyboard.
import { byId, changeDetector, figure, fleetingButton, inputById, setText } from 'dom.js';
import { SPEEDS } from 'clock.js';

/** @typedef {import('clock.js').Clock} Clock */

/** Collisions, or losses, closer than this share of the timeline get one mark. */
const CLOSEST_MARKS = 1 / 400;

export class Transport {
  /** @param {Clock} clock */
  constructor(clock) {
    this.clock = clock;
    this.timeline = inputById('timeline');
    this.speed = /** @type {HTMLSelectElement} */ (byId('speed'));
    this.marksChanged = changeDetector();
    this.speedChanged = changeDetector();

    byId('epoch').hidden = !clock.runs[0].header.adversary.scheduler;
    this.speed.onchange = () => clock.setSpeed(Number(this.speed.value));
    this.timeline.oninput = () => clock.seek(this.timeline.valueAsNumber);
    byId('to-start').onclick = () => clock.seek(0);
    byId('back').onclick = () => clock.step(-1);
    byId('play').onclick = () => clock.toggle();
    byId('forward').onclick = () => clock.step(1);
    byId('to-end').onclick = () => clock.followLive();
    byId('help').onclick = () => byId('keys').hidden = !byId('keys').hidden;
    document.onkeydown = event => this.onKey(event);
  }

  /** @param {1 | -1} direction */
  shiftSpeed(direction) {
    const beyond = SPEEDS.filter(speed => (speed - this.clock.speed) * direction > 0);
    if (beyond.length) this.clock.setSpeed((direction > 0 ? Math.min : Math.max)(...beyond));
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const { clock } = this, stride = event.shiftKey ? 10 : 1;
    const press = (/** @type {string} */ id) => () => byId(id).click();
    /** @type {Record<string, () => void>} */
    const keys = {
      ' ': press('play'), 'Home': press('to-start'), 'End': press('to-end'), '?': press('help'),
      '+': press('zoom-in'), '=': press('zoom-in'), '-': press('zoom-out'), '0': press('fit'),
      'ArrowLeft': () => clock.step(-stride),
      'ArrowRight': () => clock.step(stride),
      'ArrowUp': () => this.shiftSpeed(1),
      'ArrowDown': () => this.shiftSpeed(-1),
      '[': () => clock.seekMark(-1),
      ']': () => clock.seekMark(1),
      'Escape': () => clock.players.forEach(player => player.select(0)),
    };
    const typing = event.target instanceof Element &&
      event.target.matches('input:not([type=range]), select, form *, dialog *');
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
      const mark = fleetingButton(className, '', () => clock.seek(round));
      mark.style.left = `${100 * share}%`;
      mark.title = `${noun} in round ${round}, on ${run.nodeName(node)}`;
      marks.push(mark);
    }
    return marks;
  }

  renderMarks() {
    byId('marks').replaceChildren(...this.clock.runs.flatMap(run => [
      ...this.makeMarks(run, run.collisions, 'mark', 'Collision'),
      ...this.makeMarks(run, run.seenLosses, 'mark loss', 'Loss')]));
  }

  /** A live swarm's pace may be none of the usual speeds. Those stay, as the menu may be open. */
  renderSpeeds() {
    const menu = this.speed, wanted = new Set([...SPEEDS, this.clock.speed]);
    for (const option of [...menu.options])
      if (!wanted.delete(Number(option.value))) option.remove();
    for (const speed of wanted) {
      menu.add(new Option(`${speed < 1 ? speed : figure(speed)} / s`, String(speed)),
        [...menu.options].find(option => Number(option.value) > speed));
    }
    menu.value = String(this.clock.speed);
  }

  render() {
    const { clock, timeline } = this, { lastRound } = clock;
    timeline.max = String(lastRound);
    timeline.value = String(clock.round);
    timeline.style.setProperty('--done', String(clock.round / Math.max(1, lastRound)));
    if (this.speedChanged(clock.speed)) this.renderSpeeds();
    byId('play').classList.toggle('playing', clock.moving);
    byId('play').setAttribute('aria-label', clock.moving ? 'Pause' : 'Play');
    setText('round', figure(clock.round));
    setText('last-round', figure(lastRound));
    setText('epochs', figure(clock.players[0].swarm.frame.epochs));
    if (this.marksChanged(lastRound, ...clock.players.map(player => player.lastFrame)))
      this.renderMarks();
  }
}
