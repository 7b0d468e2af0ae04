// Starts the page, and decides what it shows: the server's runs, or the one being set up.
import { Clock } from 'clock.js';
import { Commands } from 'commands.js';
import { byId, changeDetector, inputById, make, setText, toCount } from 'dom.js';
import { noticesOf, outcomeOf, showHeading, showOutcome } from 'heading.js';
import { listenToPanels, offerDetails, showPanel } from 'panels.js';
import { Roster } from 'roster.js';
import { Run, asSentence } from 'run.js';
import { Scene } from 'scene.js';
import { Server, UNREACHABLE } from 'server.js';
import { Setting } from 'setting.js';
import { openSharing } from 'sharing.js';
import { follow, unpack } from 'source.js';
import { Steering, delayFor, speedFor, steeredRun } from 'steering.js';
import { Toolbox } from 'toolbox.js';

/** In milliseconds, for a page that finds runs that are played flat out. */
const USUAL_DELAY = 200;

const embeddedTape = document.getElementById('tape');
const wishes = () => new URLSearchParams(location.hash.slice(1));

/**
 * Whether enough of the run has come to open the page where its address asks.
 * @param {Run} run
 */
const canStart = run => run.frames.length > 0 &&
  (run.ended || run.header.live || run.lastRound >= toCount(wishes().get('round')));

class Page {
  constructor() {
    this.server = new Server();
    this.toolbox = new Toolbox();
    this.commands = new Commands();
    this.roster = new Roster(async order => (await this.server.order('steer', order)).refused);
    /** @type {Setting?} Under `disperse play`, for whoever has the token. */
    this.setting = null;
    /** @type {Scene?} */
    this.scene = null;
    this.runs = [new Run()];
    this.feeding = new AbortController();
    this.reachable = true;
    this.tapeRestarted = false;
    /** The last one that the user had, which a new run keeps. */
    this.speed = 0;
    this.editionChanged = changeDetector();
    this.editingChanged = changeDetector();
    this.headingChanged = changeDetector();
    this.comparingChanged = changeDetector();

    window.onhashchange = () => this.obeyAddress();
    byId('share').onclick = () =>
      this.server.state.watching && openSharing(this.server.state.watching);
    listenToPanels(() => this.update());
  }

  async start() {
    if (embeddedTape) {
      this.runs[0].append(await unpack(embeddedTape.textContent || ''));
      return this.update();
    }
    const { server } = this;
    await server.watch(async () => {
      if (server.state.plays && server.state.mayControl && !this.setting) await this.offerSetting();
      byId('share').hidden = !server.state.mayControl;
      const areNew = this.editionChanged(server.state.edition);
      if (areNew || this.tapeRestarted) this.openRuns();
      if (areNew) this.setting?.adoptRuns();
      this.update();
    });
  }

  async offerSetting() {
    const catalogue = await this.server.ask('catalogue');
    if (catalogue.refused) return;
    this.setting = new Setting(this.server, catalogue, () => delayFor(this.speed),
      () => this.update());
    byId('setup-toggle').hidden = false;
    showPanel('setup', true);
  }

  /** Reads the server's runs from their start. */
  openRuns() {
    const { runs } = this.server.state;
    this.feeding.abort();
    this.tapeRestarted = false;
    const { signal } = this.feeding = new AbortController();
    this.speed = this.speed || (runs.length ? speedFor(runs[0].delay || USUAL_DELAY) : 0);
    this.runs = (runs.length ? runs : [null]).map((_, index) => {
      const run = new Run();
      follow(run, `tape?run=${index}`, signal, reachable => {
        this.reachable = reachable;
        this.update();
      }).then(afresh => afresh && !signal.aborted && this.reopenRuns());
      return run;
    });
    this.scene?.clock.stop();
  }

  /** In `disperse play`, only the next state tells whether other runs have begun, and how many. */
  reopenRuns() {
    if (this.server.state.plays) this.tapeRestarted = true;
    else this.openRuns();
  }

  /** An address that ends in #round=12&robot=3 opens there, and with #hosts on the hosts. */
  obeyAddress() {
    const player = this.scene?.focused.player;
    if (wishes().has('round')) player?.seek(toCount(wishes().get('round')));
    if (wishes().has('hosts')) {
      inputById('by-host').checked = true;
      byId('hosts-tab').click();
    }
    if (wishes().has('robot')) player?.select(toCount(wishes().get('robot')));
  }

  /** @param {Run[]} runs */
  replaceScene(runs) {
    const before = this.scene, still = runs !== this.runs, render = () => this.render();
    const clock = still ? new Clock(render) : new Steering(render, this.server);
    this.scene = new Scene(clock, runs, this.toolbox, still);
    if (before) this.scene.succeed(before);
    if (still) return;
    if (this.server.state.plays) clock.chosenSpeed = this.speed;
    else if (this.server.state.runs[0]?.waitingFor || byId('hosts').offsetParent)
      byId('hosts-tab').click(); // Who has come is the news, or was in sight just now.
    if (runs.length > 1) {
      showPanel('details', false);
      clock.toggle();
    } else if (runs[0].header.live && !embeddedTape) {
      clock.followLive();
    }
    if (this.comparingChanged(runs.length) && runs.length === 1) offerDetails();
    if (!before) this.obeyAddress();
    else if (document.activeElement?.matches('#setup *, #draft *')) byId('play').focus();
  }

  /** Takes in any news: of the server's state, of a tape, or of the set-up. */
  update() {
    const { server, setting } = this, draft = setting?.editing ? setting : null;
    const wanted = draft?.stills.length ? draft.stills : this.runs;
    if (this.editingChanged(draft, this.runs) && draft && steeredRun(server.state))
      server.order('steer', { do: 'pause' });
    if (this.scene?.runs !== wanted && wanted.every(canStart)) this.replaceScene(wanted);
    const current = this.scene?.runs === wanted && (!draft || draft.headers.length > 0);
    document.body.classList.toggle('stale', !current);
    document.body.classList.toggle('editing', Boolean(draft));

    if (current && this.headingChanged(...draft ? [draft.preview, wanted] : [wanted, null]))
      showHeading(draft ? draft.headers : wanted.map(run => run.header));
    this.commands.show(draft ? draft.preview.runs : server.state.runs);
    this.showNotices(draft ? draft.preview.notes : this.notices());
    showOutcome(byId('outcome'), draft ? ['', 'not run yet'] : this.outcome());
    this.showRoster();
    this.scene?.clock.refresh();
  }

  /** Until there is a run to show, the hosts that have come take the picture's place. */
  showRoster() {
    const { state } = this.server, { scene } = this;
    const index = scene?.runs === this.runs ? scene.lanes.indexOf(scene.focused) : 0;
    const { hosts, ended } = this.runs[index], told = state.runs[index];
    const live = Boolean(told?.hosts && (told.phase !== 'ended' || told.waitingFor));
    if (live && !ended) hosts.roster = told.hosts || []; // For when the coordinator has gone.
    this.roster.show(live && told.hosts || hosts.roster, hosts,
      { live, mayOrder: live && state.mayControl && !state.plays });

    const gathers = !scene && live && !state.plays && this.reachable && Boolean(told.waitingFor);
    const holder = byId(gathers ? 'gathering' : 'hosts-panel');
    if (byId('hosts').parentElement !== holder) holder.append(byId('hosts'));
    byId('gathering').hidden = !gathers;
    if (gathers) setText('gathering-for', asSentence(told.waitingFor));
  }

  /** @returns {[string, string]} */
  outcome() {
    if (!this.reachable) return ['failed', UNREACHABLE];
    if (this.server.state.runs.some(run => run.phase === 'failed')) return ['failed', 'cannot run'];
    if (this.runs.length > 1) return ['', ''];
    const phase = this.server.state.runs[0]?.phase, outcome = outcomeOf(this.runs[0]);
    if (outcome[0] !== 'live' || (phase !== 'waiting' && phase !== 'stalled')) return outcome;
    return [phase === 'stalled' ? 'failed' : 'waiting', phase];
  }

  notices() {
    const told = this.server.state.runs.flatMap(({ notes, error }, index) =>
      error && error !== this.runs[index]?.result?.reason ? [...notes, error] : notes);
    return [...new Set([...told, ...this.runs.flatMap(noticesOf)])];
  }

  /** @param {string[]} notices */
  showNotices(notices) {
    if (byId('notices').textContent !== notices.join(''))
      byId('notices').replaceChildren(...notices.map(notice => make('p', '', notice)));
  }

  render() {
    const { scene, setting, toolbox } = this;
    if (!scene) return;
    const steering = scene.clock instanceof Steering ? scene.clock : null;
    const [className, standing, advice] = steering ? steering.describe() : ['', '', ''];
    if (byId('status').className !== className) byId('status').className = className;
    setText('standing', standing);
    setText('advice', advice);
    toolbox.offer(steering ? steering.swarm && steering.tools : setting && setting.tools);
    toolbox.render();
    this.showRoster();
    scene.render();
    if (steering && this.server.state.plays) this.speed = steering.speed;
  }
}

new Page().start();
