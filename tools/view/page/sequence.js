// A sequence diagram: a lifeline for the coordinator, each chosen robot, and all the others.
import { EDGE, INK, MUTED, PAPER, TYPE_COLOURS, groupColour } from 'colours.js';
import { byId, changeDetector, inputById, readRanges, setText } from 'dom.js';
import { ACTION, BROADCAST, GRAPH, INACTIVE, LOSS, SNAPSHOT, VIEW, describe, findEvents, isMessage,
  readEvent, readRoll, rollLists, stampOf, typeOf } from 'events.js';
import { readHostMenu } from 'hosts.js';
import { cross, download, line, shorten, textWidth, toSvg } from 'shapes.js';

/**
 * @typedef {import('player.js').Player} Player
 * @typedef {import('events.js').Event} Event
 * @typedef {import('shapes.js').Shape} Shape
 */

const [MOST_ROBOTS, MOST_ROWS, USUAL_ROBOTS, USUAL_FRAMES] = [12, 300, 3, 4];
const [MARGIN, LANE, TOP, ROW, BAND, TEXT] = [46, 62, 34, 26, 20, 11];
/** For a message's time and host, under its arrow: the room that they take, and their letters. */
const [STAMP, STAMP_TEXT] = [13, 9.5];

/** The lifelines, and how their robots fare. Robot 0 is the coordinator. */
class Lanes {
  /** @param {number[]} robots @param {number} room */
  constructor(robots, room) {
    this.robots = [0, ...robots];
    this.width = Math.max(room, 2 * MARGIN + LANE * this.robots.length);
    this.pitch = (this.width - 2 * MARGIN) / this.robots.length;
    this.others = this.width - MARGIN;
    this.all = [...this.robots.map(robot => this.x(robot)), this.others];
    /** @type {Map<number, number>} Where the lifeline of each lost robot ends. */
    this.ends = new Map();
    /** @type {number[]} The robots that are inactive in the round being drawn. */
    this.inactive = [];
  }

  /** @param {import('run.js').Run} run @param {number} round @param {number} y */
  openRound({ lossOf, frames }, round, y) {
    this.inactive = [];
    for (const robot of this.robots) {
      const loss = lossOf.get(robot);
      if (loss && frames[loss.frame].round < round && !this.ends.has(robot))
        this.ends.set(robot, y);
    }
  }

  /** @param {number[][]} ranges */
  noteInactive(ranges) {
    this.inactive = this.robots.filter(robot => ranges.some(([a, b]) => a <= robot && robot <= b));
  }

  /** The lifelines that a broadcast to everyone reaches. */
  get hearers() {
    const deaf = [0, ...this.ends.keys(), ...this.inactive];
    return this.all.filter((_, index) => !deaf.includes(this.robots[index]));
  }

  /** @param {number} bottom */
  lifelines(bottom) {
    return this.all.flatMap((x, i) => line(x, 20, x, this.ends.get(this.robots[i]) || bottom));
  }

  /** @param {number} robot */
  x(robot) {
    const index = this.robots.indexOf(robot);
    return index < 0 ? this.others : MARGIN + index * this.pitch;
  }
}

/** @param {number} from @param {number} to @param {number} y */
function arrow(from, to, y) {
  const barb = to - 5 * Math.sign(to - from);
  return [...line(from, y, to, y), ...line(barb, y - 3, to, y), ...line(barb, y + 3, to, y)];
}

/**
 * @param {Lanes} lanes @param {Event} event @param {string} words @param {number} y
 * @returns {Shape[]}
 */
function drawEvent(lanes, event, words, y) {
  const colour = TYPE_COLOURS[typeOf(event.kind)], from = lanes.x(event.from);
  const toEveryone = event.kind >= BROADCAST && !event.to;
  const receivers = toEveryone ? lanes.hearers : [lanes.x(event.to)];
  const targets = isMessage(event.kind) ? receivers : [];
  const stranger = from === lanes.others ? `${event.from}: ` : '';
  const text = shorten(stranger + words, Math.floor((lanes.width - MARGIN) / textWidth(' ', TEXT)));
  const x = Math.min(Math.min(from, ...targets) + 7, lanes.width - textWidth(text, TEXT));
  return [
    { name: 'arrow', stroke: colour, width: 1.3,
      curves: targets.filter(to => to !== from).flatMap(to => arrow(from, to, y)) },
    event.kind === LOSS ? { name: 'lost', stroke: colour, width: 2.4, curves: cross(from, y, 5) }
      : { fill: colour, radius: targets.length ? 2.6 : 4.5, centres: [from, y] },
    { name: 'said', text, x, y: y - 10, size: TEXT, fill: colour, align: 'start', halo: true },
  ];
}

/** @param {Lanes} lanes @param {string} stamp @param {number} y Of its arrow. @returns {Shape} */
function drawStamp(lanes, stamp, y) {
  const text = shorten(stamp, Math.floor((lanes.width - MARGIN) / textWidth(' ', STAMP_TEXT)));
  return { name: 'stamp', text, x: lanes.width - 6, y: y + STAMP - 4, size: STAMP_TEXT, fill: MUTED,
    align: 'end', halo: true };
}

/**
 * A row with a hollow mark on each inactive robot's lifeline.
 * @param {Lanes} lanes @param {number} y @returns {Shape[]}
 */
const drawInactive = (lanes, y) => lanes.inactive.flatMap(robot => [
  { name: 'inactive', fill: PAPER, stroke: MUTED, width: 1.3, radius: 4,
    centres: [lanes.x(robot), y] },
  { text: 'inactive', x: lanes.x(robot), y: y - 11, size: TEXT, fill: MUTED, halo: true }]);

export class Sequence {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.robotsInput = inputById('sequence-robots');
    this.roundsInput = inputById('sequence-rounds');
    this.stepsInput = inputById('sequence-steps');
    this.hostMenu = /** @type {HTMLSelectElement} */ (byId('sequence-host'));
    this.hostMenu.replaceChildren();
    /** The one whose messages are shown, or 0 for all. */
    this.host = 0;
    this.changed = changeDetector();
    for (const input of [this.robotsInput, this.roundsInput, this.stepsInput, this.hostMenu])
      input.oninput = input.onchange = () => player.refresh();
    byId('save-sequence').onclick = () =>
      download(byId('sequence').firstElementChild || toSvg([], 1, 1), 'sequence.svg');
  }

  /** @param {number} host */
  shows(host) {
    return !this.host || host === this.host;
  }

  /** The frames of the rounds that are asked for, or else a few from the present on. */
  chooseFrames() {
    const { run, frame, lastFrame } = this.player, ranges = readRanges(this.roundsInput);
    const first = Math.min(Math.max(1, frame), lastFrame);
    const last = Math.min(first + USUAL_FRAMES - 1, lastFrame);
    const usual = [run.frames[first].round, run.frames[last].round];
    this.roundsInput.placeholder = usual.join('-');
    /** @type {Set<number>} */
    const frames = new Set();
    for (const [from, to] of ranges.length ? ranges : [usual]) {
      for (let each = run.frameAt(from - 1) + 1, end = run.frameAt(to); each <= end; each++)
        frames.add(each);
    }
    return [...frames].sort((a, b) => a - b);
  }

  /**
   * Those that are asked for, or else the chosen robot and the first to speak.
   * @param {number[]} frames
   */
  chooseRobots(frames) {
    const { run, selected } = this.player;
    const usual = new Set(selected ? [selected] : []);
    for (const least of [BROADCAST, LOSS, ACTION]) {
      for (const frame of frames.slice(0, MOST_ROWS)) {
        findEvents(run, frame, (kind, from, _to, host) => this.shows(host) &&
          kind >= least && from > 0 && usual.size < USUAL_ROBOTS && !usual.add(from));
      }
    }
    const asked = readRanges(this.robotsInput).flatMap(([first, last]) =>
      Array.from({ length: Math.min(last - first, MOST_ROBOTS) + 1 }, (_, i) => first + i));
    this.robotsInput.placeholder = [...usual].sort((a, b) => a - b).join(', ');
    return [...new Set(asked.length ? asked : usual)].filter(robot => robot && robot <= run.robots)
      .sort((a, b) => a - b);
  }

  /**
   * One more than fit, if there are more.
   * @param {number[]} frames @param {number[]} robots
   */
  findRows(frames, robots) {
    const { run } = this.player, withSteps = this.stepsInput.checked;
    const ranges = robots.map(robot => [robot, robot]);
    /** @type {import('events.js').Test} */
    const test = (kind, from, to, host, at) => kind !== SNAPSHOT && this.shows(host) &&
      (withSteps || (kind !== VIEW && kind !== ACTION)) &&
      (robots.includes(from) || robots.includes(to) || (kind >= BROADCAST && !to) ||
        kind === GRAPH || (kind === INACTIVE && rollLists(run, at, ranges)));
    /** @type {number[]} */
    const found = [];
    frames.some(frame => findEvents(run, frame, test, found).length > MOST_ROWS);
    return found.slice(0, MOST_ROWS + 1).map(at => readEvent(run, at));
  }

  /** @param {Lanes} lanes @returns {Shape[]} */
  drawHeads(lanes) {
    const { hues } = this.player.swarm;
    return lanes.all.flatMap((x, index) => {
      const robot = lanes.robots[index], text = index ? String(robot || 'others') : 'coordinator';
      const width = Math.max(34, textWidth(text, TEXT) + 14);
      const fill = robot ? groupColour(hues[robot]) : INK;
      return [{ box: [x - width / 2, 6, width, 21], corner: 6, fill },
        { name: 'lane', text, x, y: 16.5, size: TEXT, bold: true, fill: PAPER }];
    });
  }

  /** @param {Lanes} lanes @param {number} round @param {number} y @returns {Shape[]} */
  drawBand(lanes, round, y) {
    const { run } = this.player, { epochs } = run.frames[run.frameAt(round)];
    const text = `round ${round}${epochs ? `, epoch ${epochs}` : ''}`;
    return [{ box: [0, y + 2, lanes.width, BAND - 4], corner: 0, fill: '#f1f3f8' }, { name: 'round',
      text, x: 8, y: y + BAND / 2, size: 10, bold: true, fill: MUTED, align: 'start' }];
  }

  /** @param {Lanes} lanes @param {Event[]} events */
  draw(lanes, events) {
    const { run } = this.player;
    /** @type {Shape[]} */
    const bands = [], rows = [];
    let y = TOP, round = -1;
    for (const event of events) {
      if (event.round !== round) {
        round = event.round;
        lanes.openRound(run, round, y);
        bands.push(...this.drawBand(lanes, round, y));
        y += BAND;
      }
      const level = y + ROW - 7;
      if (event.kind === LOSS) lanes.ends.set(event.from, level);
      if (event.kind === INACTIVE) lanes.noteInactive(readRoll(event).ranges);
      rows.push(...event.kind === INACTIVE ? drawInactive(lanes, level)
        : drawEvent(lanes, event, describe(run, event), level));
      if (event.host) rows.push(drawStamp(lanes, stampOf(run, event), level));
      y += event.host ? ROW + STAMP : ROW;
    }
    const lifelines = { name: 'lifeline', stroke: EDGE, curves: lanes.lifelines(y + 8) };
    return toSvg([lifelines, ...bands, ...rows, ...this.drawHeads(lanes)], lanes.width, y + 12);
  }

  render() {
    const { player } = this, holder = byId('sequence');
    this.host = readHostMenu(this.hostMenu, player.run.hosts);
    if (!this.changed(player.frame, player.lastFrame, player.selected, player.swarm.huesEdition,
      holder.clientWidth, this.robotsInput.value, this.roundsInput.value, this.stepsInput.checked,
      this.host)) return;
    const frames = this.chooseFrames(), wanted = this.chooseRobots(frames);
    const robots = wanted.slice(0, MOST_ROBOTS), events = this.findRows(frames, robots);
    const cut = events.length > MOST_ROWS || wanted.length > MOST_ROBOTS;
    setText('sequence-note', cut ? `Only the first ${MOST_ROBOTS} robots and ${MOST_ROWS} rows fit.`
      : events.length ? '' : this.host ? 'This host has no message of these robots in these rounds.'
        : 'These robots send and hear nothing in these rounds.');
    const lanes = new Lanes(robots, holder.clientWidth);
    holder.replaceChildren(this.draw(lanes, events.slice(0, MOST_ROWS)));
  }
}
