// Robots that hold a node, and messages, over the rounds; and the time beside their bound.
import { Layer } from 'canvas.js';
import { ACCENT, EDGE, INK, LOSS, PAPER, SPEECH, TYPE_COLOURS, tint } from 'colours.js';
import { byId, changeDetector, figure, setText } from 'dom.js';
import { sizeOf } from 'size.js';
import { line } from 'shapes.js';

/**
 * @typedef {import('player.js').Player} Player
 * @typedef {import('run.js').Run} Run
 * @typedef {{colour: string, value: (frame: import('run.js').Frame) => number}} Series
 */

/** Bars overlap, so that no seams show where a pixel is not a whole number of dots. */
const BAR = 1.6;
/** Over the rounds to come. */
const VEIL = `${PAPER}ad`;
/** @type {Series} */
const LOST = { colour: tint(LOSS, 0.2), value: frame => frame.lost + frame.placed + frame.settled };

/**
 * The greatest value in each of `count` equal stretches of the run's rounds.
 * @param {Run} run @param {number} count @param {Series} series
 * @param {boolean} lasts Whether a value stands through the idle rounds after its own.
 */
function peaks(run, count, { value }, lasts) {
  const columns = new Float64Array(count), perRound = count / (run.lastRound + 1);
  run.frames.forEach((frame, index) => {
    const next = lasts && run.frames[index + 1], first = Math.floor(frame.round * perRound);
    const end = Math.max(first + 1, Math.floor((next ? next.round : frame.round + 1) * perRound));
    for (let column = first; column < Math.min(end, count); column++)
      columns[column] = Math.max(columns[column], value(frame));
  });
  return columns;
}

class Chart {
  /**
   * @param {Player} player @param {string} id
   * @param {Series[]} series From the back, which is the highest, to the front.
   * @param {boolean} isLevel A level, on a linear scale; or else a rate, on a logarithmic one.
   */
  constructor(player, id, series, isLevel) {
    this.player = player;
    this.id = id;
    this.series = series;
    this.isLevel = isLevel;
    this.canvas = /** @type {HTMLCanvasElement} */ (byId(id));
    this.areas = new Layer();
    this.top = new Layer(this.areas, this.canvas);
    this.dataChanged = changeDetector();
    this.cursorChanged = changeDetector();
    this.canvas.onpointerdown = this.canvas.onpointermove = ({ buttons, offsetX }) => {
      const share = offsetX / this.canvas.clientWidth;
      if (buttons) player.seek(Math.floor(share * (player.run.lastRound + 1)));
    };
  }

  /** @param {number} width @param {number} height */
  drawAreas(width, height) {
    const { run } = this.player, scale = this.isLevel ? Number : Math.log1p;
    const series = this.series.filter(each => each !== LOST || run.losses.length);
    const columns = series.map(each => peaks(run, width, each, this.isLevel));
    const top = this.isLevel ? run.robots : Math.max(1, ...columns[0]);
    setText(`${this.id}-top`, this.isLevel ? figure(top) : `${figure(top)}, log scale`);
    const bar = (/** @type {number} */ value, /** @type {number} */ x) => !value ? []
      : line(x + 0.5, height + 1, x + 0.5, height - scale(value) / scale(top) * (height - 2));
    return [{ stroke: EDGE, curves: line(0, height - 0.5, width, height - 0.5) },
      ...series.map(({ colour }, index) =>
        ({ stroke: colour, width: BAR, curves: [...columns[index]].flatMap(bar) }))];
  }

  render() {
    const { run, round, clock } = this.player;
    const size = sizeOf(this.canvas, clock), { width, height } = size;
    const data = [width, height, window.devicePixelRatio, run.frames.length];
    if (this.dataChanged(...data)) this.areas.paint(this.drawAreas(width, height), size);
    const x = Math.floor((round + 0.5) / (run.lastRound + 1) * width) + 0.5;
    if (!this.cursorChanged(x, ...data)) return;
    this.top.paint([{ fill: VEIL, box: [x, 0, width - x, height], corner: 0 },
      { stroke: INK, width: 1.5, curves: line(x, 0, x, height) }], size);
  }
}

export class Charts {
  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.charts = [
      new Chart(player, 'settled-chart', [LOST,
        { colour: tint(TYPE_COLOURS.placed, 0.3), value: frame => frame.placed + frame.settled },
        { colour: TYPE_COLOURS.settled, value: frame => frame.settled }], true),
      new Chart(player, 'message-chart', [
        { colour: tint(ACCENT, 0.45), value: frame => frame.messages },
        { colour: SPEECH, value: frame => frame.broadcasts }], false),
    ];
  }

  renderBound() {
    const { run, round, swarm, lastFrame } = this.player, { unbounded } = run;
    const { roundBound, roundFormula, adversary: { scheduler } } = run.header;
    const applies = swarm.now.frame < unbounded.frame, holds = roundBound > 0 && applies;
    const [now, end] = (scheduler ? [swarm.frame.epochs, run.frames[lastFrame].epochs]
      : [round, run.lastRound]).map(time => holds ? 100 * time / roundBound : 0);
    byId('bound-now').style.width = `${Math.min(100, now)}%`;
    byId('bound-run').style.width = `${Math.min(100, end)}%`;
    setText('bound-unit', scheduler ? 'Epochs' : 'Rounds');
    setText('bound-share', holds ? `${now.toFixed(now < 10 ? 1 : 0)}%` : '');
    setText('bound', holds ? `of ${roundFormula && `${roundFormula} = `}${figure(roundBound)}`
      : applies ? 'the algorithm states no bound' : `no bound, ${unbounded.why}`);
    byId('bound').title = byId('bound').textContent || '';
  }

  render() {
    const { swarm: { frame }, round } = this.player, busy = frame.round === round;
    setText('settled', `${figure(frame.settled)} of ${figure(frame.robots - frame.lost)}`);
    setText('lost', frame.lost ? `${figure(frame.lost)} lost` : '');
    setText('placed', frame.placed ? `${figure(frame.placed)} placed` : '');
    setText('messages', figure(busy ? frame.messages : 0));
    setText('broadcasts', busy && frame.broadcasts ? `${figure(frame.broadcasts)} on the bus` : '');
    this.charts.forEach(chart => chart.render());
    this.renderBound();
  }
}
