// A clock that leads a live swarm, so that one set of controls serves the swarm and its picture.
//
// At the present, the controls are the swarm's. Going back pauses it, and playing on to the
// present resumes it. So a picture that stands still never hides a swarm that moves.
import { Clock, SPEEDS } from 'clock.js';
import { figure } from 'dom.js';
import { asSentence } from 'run.js';

const FASTEST = SPEEDS[SPEEDS.length - 1];

/** @param {number} speed */
export const delayFor = speed => Math.round(1000 / speed);

/** @param {number} delay */
export const speedFor = delay => delay ? Number((1000 / delay).toPrecision(2)) : FASTEST;

/**
 * The run that the page may steer. Two side by side are played in full, and only then looked at.
 * @param {import('server.js').State} state
 */
export function steeredRun({ mayControl, runs }) {
  return mayControl && runs.length === 1 && !['ended', 'failed'].includes(runs[0].phase)
    ? runs[0] : null;
}

export class Steering extends Clock {
  /** @param {() => void} render @param {import('server.js').Server} server */
  constructor(render, server) {
    super(render);
    this.server = server;
    this.stopped = false;
    /** @type {import('toolbox.js').Tool[]} */
    this.tools = [{ name: 'Inspect' },
      { name: 'Inject', aim: 'node', counts: true, whyNot: () => this.swarm?.whyNoInject || '',
        use: (node, count) => this.intervene({ do: 'inject', node, count }) },
      { name: 'Lose', aim: 'robot', use: robot => this.intervene({ do: 'lose', robot }) }];
    /** Why the latest order to pause, resume, step or pace was refused. */
    this.refusal = '';
  }

  /** The server's state may already be of the next run, which is not this clock's to steer. */
  get swarm() {
    const [{ ended, absence }] = this.runs;
    return this.stopped || ended || absence ? null : steeredRun(this.server.state);
  }

  get over() {
    return !this.swarm && super.over;
  }

  get atRest() {
    return Boolean(this.runs[0].result) && this.atEnd;
  }

  /** The swarm, while the controls are its own. */
  get swarmAtHand() {
    return this.following ? this.swarm : null;
  }

  get moving() {
    const swarm = this.swarmAtHand;
    return swarm ? !swarm.paused && !this.atRest : super.moving;
  }

  /** @param {object} order */
  async send(order) {
    this.refresh();
    this.refusal = (await this.server.order('steer', order)).refused || '';
    this.refresh();
  }

  /** @param {boolean} paused */
  setPaused(paused) {
    const { swarm } = this;
    if (!swarm || swarm.paused === paused) return;
    swarm.paused = paused;
    this.send({ do: paused ? 'pause' : 'resume' });
  }

  /**
   * An injection or a loss. It happens now, whichever round is shown.
   * @param {object} order @returns {Promise<string | undefined>} Why it was refused.
   */
  async intervene(order) {
    if (!this.following) this.followLive();
    return (await this.server.order('steer', order)).refused;
  }

  stop() {
    this.stopped = true;
    super.stop();
  }

  /** @param {number} round */
  seek(round) {
    this.setPaused(true);
    super.seek(round);
  }

  toggle() {
    const swarm = this.swarmAtHand;
    if (swarm && !this.atRest) return this.setPaused(!swarm.paused);
    if (swarm) this.seek(0);
    super.toggle();
  }

  /** @param {number} count */
  step(count) {
    const swarm = this.swarmAtHand;
    if (!swarm || count < 0) {
      this.setPaused(true);
      super.step(count);
    } else if (!this.runs[0].result) {
      swarm.paused = true;
      this.send({ do: 'step', rounds: count });
    }
  }

  /** @param {number} speed */
  setSpeed(speed) {
    const { swarm } = this;
    if (!swarm) return super.setSpeed(speed);
    swarm.delay = delayFor(speed);
    this.send({ do: 'pace', delay: swarm.delay });
  }

  show() {
    const { swarm } = this;
    if (swarm) {
      this.chosenSpeed = speedFor(swarm.delay);
      if (!this.following && this.atEnd) {
        if (this.playing) this.setPaused(false);
        this.followLive();
      }
    }
    super.show();
  }

  /** @returns {[string, string, string]} A class, how things stand, and what the controls do. */
  describe() {
    const { state } = this.server, { swarm } = this;
    if (!state.runs.length) return ['', '', ''];
    const [{ phase, waitingFor }] = state.runs;
    if (waitingFor && state.runs.length === 1 && !this.refusal && phase !== 'paused') {
      const subject = phase === 'ended' ? 'The next run' : 'The swarm';
      const verb = phase === 'stalled' ? 'stalled' : 'waiting';
      return [verb, `${subject} is ${verb}`, asSentence(waitingFor)];
    }
    if (!state.mayControl) return ['watching', 'Watching only', asSentence(state.whyNot)];
    if (this.refusal) return ['refused', 'The swarm did not obey', this.refusal];
    if (state.runs.length > 1)
      return ['replay', 'Side by side', 'Both run in full, and the controls move their pictures.'];
    if (!swarm && this.runs[0].absence && !this.runs[0].ended)
      return ['refused', 'The swarm is out of reach', 'The controls move its picture.'];
    if (!swarm) {
      const { whyNoInject } = state.runs[0], tellsHowToStayOpen = !state.plays && whyNoInject;
      return ['replay', 'The run is over',
        tellsHowToStayOpen ? asSentence(whyNoInject) : 'The controls move its picture.'];
    }
    if (!this.following) {
      return ['replay', 'Looking back', !swarm.paused ? 'Someone has let the swarm run on.'
        : `The swarm waits for you at round ${figure(this.lastRound)}.`];
    }
    if (this.atRest) {
      const offer = swarm.whyNoInject ? 'Lose a robot' : 'Inject or lose a robot';
      return ['resting', 'The swarm is at rest', `${offer}, or play to see the run again.`];
    }
    const next = waitingFor ? asSentence(waitingFor) : 'Play or step, and its robots go on.';
    return swarm.paused ? ['paused', 'The swarm is paused', next]
      : ['running', 'The swarm is running', 'These controls steer its real robots.'];
  }
}
