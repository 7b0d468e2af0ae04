// The buttons, the timeline and the keyboard.
import { byId, changeDetector, figure, inputById, make, setText } from 'dom.js';
import { SPEEDS } from 'player.js';

/** @typedef {import('player.js').Player} Player */

/** Collisions, or losses, closer than this share of the timeline get one mark. */
const CLOSEST_MARKS = 1 / 400;

export class Transport {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.timeline = inputById('timeline');
    this.speed = inputById('speed');
    this.marksChanged = changeDetector();

    byId('epoch').hidden = !player.run.header.adversary.scheduler;
    this.speed.append(...SPEEDS.map(speed => new Option(`${figure(speed)} / s`, String(speed))));
    this.speed.onchange = () => this.setSpeed(Number(this.speed.value));
    this.timeline.oninput = () => player.seek(this.timeline.valueAsNumber);
    byId('to-start').onclick = () => player.seek(0);
    byId('back').onclick = () => player.step(-1);
    byId('play').onclick = () => player.toggle();
    byId('forward').onclick = () => player.step(1);
    byId('to-end').onclick = () => player.followLive();
    byId('help').onclick = () => byId('keys').hidden = !byId('keys').hidden;
    document.onkeydown = event => this.onKey(event);
  }

  /** @param {number | undefined} speed */
  setSpeed(speed) {
    if (speed) Object.assign(this.player, { chosenSpeed: speed, following: false }).refresh();
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const { player } = this, stride = event.shiftKey ? 10 : 1, notch = SPEEDS.indexOf(player.speed);
    const press = (/** @type {string} */ id) => () => byId(id).click();
    /** @type {Record<string, () => void>} */
    const keys = {
      ' ': press('play'), 'Home': press('to-start'), 'End': press('to-end'), '?': press('help'),
      '+': press('zoom-in'), '=': press('zoom-in'), '-': press('zoom-out'), '0': press('fit'),
      'ArrowLeft': () => player.step(-stride),
      'ArrowRight': () => player.step(stride),
      'ArrowUp': () => this.setSpeed(SPEEDS[notch + 1]),
      'ArrowDown': () => this.setSpeed(SPEEDS[notch - 1]),
      '[': () => player.seekMark(-1),
      ']': () => player.seekMark(1),
      'Escape': () => player.select(0),
    };
    const typing = event.target instanceof Element &&
      event.target.matches('input:not([type=range]), select');
    if (typing || event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  }

  /**
   * @param {{frame: number, node: number}[]} events
   * @param {string} className @param {string} noun
   */
  makeMarks(events, className, noun) {
    const { player } = this, { run } = player, marks = [];
    let last = -1;
    for (const { frame, node } of events) {
      const { round } = run.frames[frame], share = round / Math.max(1, run.lastRound);
      if (share - last < CLOSEST_MARKS) continue;
      last = share;
      const mark = make('button', className);
      mark.style.left = `${100 * share}%`;
      mark.title = `${noun} in round ${round}, on ${run.nodeName(node)}`;
      mark.onpointerdown = mark.onclick = () => player.seek(round);
      marks.push(mark);
    }
    return marks;
  }

  renderMarks() {
    const { collisions, seenLosses } = this.player.run;
    byId('marks').replaceChildren(...this.makeMarks(collisions, 'mark', 'Collision'),
      ...this.makeMarks(seenLosses, 'mark loss', 'Loss'));
  }

  render() {
    const { player, timeline } = this, { lastRound } = player.run;
    timeline.max = String(lastRound);
    timeline.value = String(player.round);
    timeline.style.setProperty('--done', String(player.round / Math.max(1, lastRound)));
    if (Number(this.speed.value) !== player.speed) this.speed.value = String(player.speed);
    byId('play').classList.toggle('playing', player.playing);
    byId('play').setAttribute('aria-label', player.playing ? 'Pause' : 'Play');
    setText('round', figure(player.round));
    setText('last-round', figure(lastRound));
    setText('epochs', figure(player.swarm.frame.epochs));
    if (this.marksChanged(player.lastFrame)) this.renderMarks();
  }
}
