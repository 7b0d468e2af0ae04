// What the page asks of the program that served it. docs/play.md describes the token.

/**
 * @typedef {object} Setup What to run. Its texts are the values of `disperse run`'s options.
 * @property {string} [graph]
 * @property {string} [upload] In place of a graph: the name of a file that was sent.
 * @property {boolean} [largestComponent]
 * @property {string} [ports]
 * @property {string[]} algorithms
 * @property {string} [place]
 * @property {number | string} [robots] Empty for one a node.
 * @property {number[]} [starts] Robot 1's node first. Unless empty, they replace place and robots.
 * @property {number | string} [seed]
 * @property {string} [lose]
 * @property {string} [scheduler]
 * @property {string} [changes]
 *
 * @typedef {object} RunState
 * @property {'starting' | 'running' | 'waiting' | 'stalled' | 'paused' | 'dispersed' | 'ended' |
 *   'failed'} phase
 *   A swarm that has dispersed is still open to injections and losses.
 * @property {string} waitingFor Why it cannot go on. Once it has ended, why the next cannot start.
 * @property {import('hosts.js').Host[]?} hosts Null unless a coordinator has told of them.
 * @property {boolean} paused
 * @property {number} delay Milliseconds between rounds.
 * @property {string} error
 * @property {string[]} notes
 * @property {string} whyNoInject
 * @property {string?} command
 * @property {boolean} commandIsGuessed
 * @property {string?} record Its address.
 * @property {string} whyRecordIsShort
 *
 * @typedef {{address: string, isLocal: boolean}} Watching Where the page is without its token.
 * @typedef {{plays: boolean, mayControl: boolean, whyNot: string, edition: number, setup: Setup?,
 *   runs: RunState[], watching?: Watching}} State
 */

const STATE_MILLISECONDS = 250;
export const UNREACHABLE = 'cannot reach disperse';

/** @param {number} milliseconds */
export const wait = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

/** It leaves the address bar, which a class may see, and outlasts a reload. */
function takeToken() {
  const token = new URLSearchParams(location.search).get('token');
  try {
    if (!token) return sessionStorage.getItem('token');
    sessionStorage.setItem('token', token);
    history.replaceState(null, '', location.pathname + location.hash);
  } catch (error) {
    // The browser allows no storage, so the token stays in the address.
  }
  return token;
}

export class Server {
  constructor() {
    this.token = takeToken();
    /** @type {State} */
    this.state = { plays: false, mayControl: false, whyNot: '', edition: 0, setup: null, runs: [] };
    /** @type {Promise<unknown>} Orders go one at a time, so that they arrive as they were given. */
    this.lastOrder = Promise.resolve();
  }

  /**
   * A refusal, or a server that is gone, gives `refused`: why, and perhaps the field at fault.
   * @param {string} path @param {object} [body] With one it is a POST, of a file or else of JSON.
   * @returns {Promise<any>}
   */
  async ask(path, body) {
    try {
      const reply = await fetch(path, {
        method: body ? 'POST' : 'GET',
        headers: this.token ? { Authorization: `token ${this.token}` } : {},
        body: body instanceof Blob ? body : body && JSON.stringify(body),
      });
      const json = await reply.json();
      return reply.ok ? json : { refused: json.error, field: json.field };
    } catch (error) {
      return { refused: UNREACHABLE };
    }
  }

  /** @param {string} path @param {object} body @returns {Promise<any>} As `ask`. */
  order(path, body) {
    return this.lastOrder = this.lastOrder.then(() => this.ask(path, body));
  }

  /**
   * Keeps `state` fresh. An answer that an order may have overtaken is dropped.
   * @param {() => Promise<void>} onNews
   */
  async watch(onNews) {
    for (;;) {
      const { lastOrder } = this;
      await lastOrder;
      const state = await this.ask('state');
      if (lastOrder !== this.lastOrder) continue;
      this.state =
        state.refused ? { ...this.state, mayControl: false, whyNot: state.refused } : state;
      await onNews();
      if (!state.refused && !state.plays && !state.runs.length) return;
      await wait(STATE_MILLISECONDS * (state.refused ? 8 : 1));
    }
  }
}
