// Starts the page, and keeps its heading and tabs.
import { Charts } from 'charts.js';
import { Clock } from 'clock.js';
import { byId, changeDetector, counted, figure, make, setText, toCount } from 'dom.js';
import { openExport } from 'export.js';
import { Inspector } from 'inspector.js';
import { Legend } from 'legend.js';
import { Log } from 'log.js';
import { Run, asSentence } from 'run.js';
import { Sequence } from 'sequence.js';
import { follow } from 'source.js';
import { Stage } from 'stage.js';
import { Tally } from 'tally.js';
import { Transport } from 'transport.js';

/** @typedef {{render: () => void}} Part @typedef {import('player.js').Player} Player */

const FAILED = 'did not disperse';

/** @param {import('run.js').Adversary} adversary */
function showAdversary({ lose, loseGone, scheduler, changes }) {
  const options = [['lose', lose], ['lose', loseGone ? 'gone processes' : ''],
    ['scheduler', scheduler], ['changes', changes]];
  byId('adversary').replaceChildren(...options.filter(([, value]) => value).map(([name, value]) =>
    Object.assign(make('span', name, `${name} `, make('b', '', value)), { title: value })));
}

/** @param {import('run.js').Result} result @param {import('run.js').Header} header */
function describeDispersion({ rounds, epochs, lost }, { adversary }) {
  const time = adversary.scheduler ? counted(epochs, 'epoch') : counted(rounds, 'round');
  return `dispersed in ${time}${lost ? `, with ${figure(lost)} lost` : ''}`;
}

/** @param {import('run.js').Header} header */
function showHeading(header) {
  const graph = header.graph.replace(/.*\//, '');
  document.title = `${header.algorithm} on ${graph} · Disperse`;
  setText('algorithm', header.algorithm);
  setText('graph-name', graph);
  byId('algorithm').title = header.summary;
  showAdversary(header.adversary);
  setText('facts', [`${counted(header.robots, 'robot')} from ${header.placement}`,
    `n = ${figure(header.nodes)}`, `m = ${figure(header.edges)}`,
    `Δ = ${figure(header.maxDegree)}`, `${header.global ? 'global' : 'local'} model`,
  ].join('  ·  '));
}

/** @param {Run} run @param {boolean} reachable @returns {[string, string]} A class and a text. */
function outcomeOf({ result, verdict, frames, header, absence, ended }, reachable) {
  if (!reachable) return ['failed', 'cannot reach disperse view'];
  if (absence && !ended) return ['failed', 'no coordinator'];
  if (!frames.length) return ['', 'waiting for the run'];
  if (!result) return header.live ? ['live', 'live'] : ['', 'reading the record'];
  if (result.dispersed) return ['dispersed', describeDispersion(result, header)];
  return [verdict === FAILED ? 'failed' : '', verdict];
}

/** @param {Run} run */
function noticesOf({ notices, result, verdict, absence, ended }) {
  const all = notices.slice(-4);
  if (result && result.reason)
    all.push(verdict === FAILED ? `Not dispersed: ${result.reason}.` : asSentence(result.reason));
  if (absence && !ended)
    all.push(asSentence(absence), 'If it has stopped, as after a bad setting, its log says why.');
  return all;
}

/** @param {Run} run @param {boolean} reachable */
function showOutcome(run, reachable) {
  const [className, text] = outcomeOf(run, reachable), notices = noticesOf(run);
  byId('outcome').className = className;
  setText('outcome', text);
  if (byId('notices').textContent !== notices.join(''))
    byId('notices').replaceChildren(...notices.map(notice => make('p', '', notice)));
}

class Tabs {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    /** @type {Record<string, Part>} */
    this.parts =
      { log: new Log(player), sequence: new Sequence(player), robot: new Inspector(player) };
    this.open = 'log';
    this.robotChosen = changeDetector();
    for (const name of Object.keys(this.parts)) {
      byId(`${name}-tab`).onclick = () => {
        this.open = name;
        player.refresh();
      };
    }
  }

  render() {
    if (this.robotChosen(this.player.choices) && this.player.selected) this.open = 'robot';
    for (const name of Object.keys(this.parts)) {
      byId(`${name}-tab`).setAttribute('aria-selected', String(name === this.open));
      byId(`${name}-panel`).hidden = name !== this.open;
    }
    this.parts[this.open].render();
  }
}

const wishes = () => new URLSearchParams(location.hash.slice(1));

/**
 * An address that ends in #round=12&robot=3 opens there.
 * @param {Player} player
 */
function obeyAddress(player) {
  if (wishes().has('round')) player.seek(toCount(wishes().get('round')));
  if (wishes().has('robot')) player.select(toCount(wishes().get('robot')));
}

/**
 * Whether enough of the run has come to open the page where its address asks.
 * @param {Run} run
 */
const canStart = run => run.frames.length > 0 &&
  (run.ended || run.header.live || run.lastRound >= toCount(wishes().get('round')));

/** @param {Player} player @returns {Part[]} */
function makePicture(player) {
  const stage = new Stage(byId('stage'), player);
  byId('zoom-in').onclick = () => stage.zoomIn();
  byId('zoom-out').onclick = () => stage.zoomOut();
  byId('fit').onclick = () => stage.fit();
  byId('save-picture').onclick = () => openExport(stage);
  byId('trail-symbol').hidden = !player.run.header.adversary.changes;
  return [stage, new Tally(byId('tally'), player), new Legend(byId('groups'), player)];
}

/** @param {Run} run */
function start(run) {
  /** @type {Part[]} */
  const parts = [];
  const clock = new Clock(() => parts.forEach(part => part.render())), player = clock.add(run);
  const { drawing, live } = run.header;
  parts.push(new Transport(clock), new Charts(player), new Tabs(player));
  if (drawing) parts.push(...makePicture(player));
  showHeading(run.header);
  document.body.className = drawing ? '' : 'no-picture';
  if (live && !document.getElementById('tape')) clock.followLive();
  obeyAddress(player);
  window.onhashchange = () => obeyAddress(player);
  new ResizeObserver(() => clock.show()).observe(byId('stage'));
  return player;
}

function main() {
  const run = new Run();
  /** @type {Player?} */
  let player = null;
  follow(run, reachable => {
    showOutcome(run, reachable);
    if (!player && canStart(run)) player = start(run);
    if (player) player.refresh();
  });
}

main();
