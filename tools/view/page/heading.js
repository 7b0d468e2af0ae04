// The page's heading: what is run, how it ended, and what the reader should know of it.
import { byId, counted, figure, make, setText } from 'dom.js';
import { asSentence, graphName } from 'run.js';

/** @typedef {import('run.js').Run} Run @typedef {import('run.js').Header} Header */

const FAILED = 'did not disperse';

/** @param {import('run.js').Adversary} adversary */
function showAdversary({ lose, loseGone, scheduler, changes }) {
  const options = [['lose', lose], ['lose', loseGone ? 'gone processes' : ''],
    ['scheduler', scheduler], ['changes', changes]];
  byId('adversary').replaceChildren(...options.filter(([, value]) => value).map(([name, value]) =>
    Object.assign(make('span', name, `${name} `, make('b', '', value)), { title: value })));
}

/** @param {Header[]} headers Of one input. */
export function showHeading(headers) {
  const [header] = headers, graph = graphName(header);
  const algorithms = headers.map(each => each.algorithm).join(' vs ');
  const models = new Set(headers.map(each => `${each.global ? 'global' : 'local'} model`));
  document.title = `${algorithms} on ${graph} · Disperse`;
  setText('algorithm', algorithms);
  setText('graph-name', graph);
  byId('algorithm').title = headers.map(each => each.summary).join('\n');
  showAdversary(header.adversary);
  const from = header.placement && ` from ${header.placement.replace(/^(list:.{20}).+/, '$1…')}`;
  setText('facts', [...(header.robots ? [counted(header.robots, 'robot') + from] : []),
    `n = ${figure(header.nodes)}`, `m = ${figure(header.edges)}`, `Δ = ${figure(header.maxDegree)}`,
    ...(models.size === 1 ? models : [])].join('  ·  '));
}

/** @param {import('run.js').Result} result @param {Header} header */
function describeDispersion({ rounds, epochs, lost }, { adversary }) {
  const time = adversary.scheduler ? counted(epochs, 'epoch') : counted(rounds, 'round');
  return `dispersed in ${time}${lost ? `, with ${figure(lost)} lost` : ''}`;
}

/** @param {Run} run @returns {[string, string]} A class and a text. */
export function outcomeOf({ result, verdict, frames, header, absence, ended }) {
  if (absence && !ended) return ['failed', 'no coordinator'];
  if (!frames.length) return ['', 'waiting for the run'];
  if (!result) return header.live ? ['live', 'live'] : ['', 'reading the record'];
  if (result.dispersed) return ['dispersed', describeDispersion(result, header)];
  return [verdict === FAILED ? 'failed' : '', verdict];
}

/** @param {HTMLElement} element @param {[string, string]} outcome */
export function showOutcome(element, [className, text]) {
  element.className = `outcome ${className}`;
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Run} run */
export function noticesOf({ notices, result, verdict, absence, ended }) {
  const all = notices.slice(-4);
  if (result && result.reason)
    all.push(verdict === FAILED ? `Not dispersed: ${result.reason}.` : asSentence(result.reason));
  if (absence && !ended)
    all.push(asSentence(absence), 'If it has stopped, as after a bad setting, its log says why.');
  return all;
}
