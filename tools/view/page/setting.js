// Setting up a run: each change is tried on the server and drawn, until the user runs it.
import { byId, counted, inputById } from 'dom.js';
import { Form } from 'form.js';
import { showPanel } from 'panels.js';
import { Run } from 'run.js';
import { inFormWords } from 'wording.js';

/**
 * @typedef {import('run.js').Header} Header
 * @typedef {{header: Header?, starts: number[], error: string, field: string, notes: string[],
 *   runs: ({command: string} & import('form.js').Bounds)[]}} Preview
 */

/** Typing is tried once it has rested this long. */
const TYPING_MILLISECONDS = 250;
const NO_ROBOTS = 'click a node to put a robot on it';
/** @type {Preview} */
const NO_PREVIEW = { header: null, starts: [], error: '', field: '', notes: [], runs: [] };

export class Setting {
  /**
   * @param {import('server.js').Server} server @param {import('form.js').Catalogue} catalogue
   * @param {() => number} delayNow The pace for a new run.
   * @param {() => void} onNews
   */
  constructor(server, catalogue, delayNow, onNews) {
    this.server = server;
    this.onNews = onNews;
    this.delayNow = delayNow;
    this.mostBytes = catalogue.limits.uploadBytes;
    this.form = new Form(catalogue);
    /** Whether the form has been changed since the runs began. */
    this.editing = false;
    this.preview = NO_PREVIEW;
    /** @type {Run[]} The graph and the robots as they would start, once there is a picture. */
    this.stills = [];
    this.drawn = { graph: '', nodes: 0, starts: /** @type {number[]} */ ([]) };
    /** Counts the changes, so that the answer about an earlier one can be dropped. */
    this.changes = 0;
    /** @type {number?} How often the form was edited since Run, until the runs are there. */
    this.editsSinceRun = null;
    /** @type {import('toolbox.js').Tool[]} */
    this.tools = [
      { name: 'Place', aim: 'node', counts: true, use: (node, count) => this.add(node, count) },
      { name: 'Take off', aim: 'node', counts: true, use: (node, count) => this.take(node, count) },
    ];
    this.listen();
  }

  listen() {
    const element = byId('setup'), file = inputById('graph-file');
    element.oninput = element.onchange = ({ type, target }) => {
      const field = /** @type {Element} */ (target), typed = field.matches('input');
      if (field === file || type !== (typed ? 'input' : 'change')) return;
      if (field.matches('#graph-choice *, #largest')) this.form.starts = [];
      this.change(typed ? TYPING_MILLISECONDS : 0);
    };
    element.onsubmit = event => {
      event.preventDefault();
      this.run();
    };
    byId('clear').onclick = () => this.placeByHand([]);
    byId('reseed').onclick = () => {
      inputById('seed').value = String(1 + Math.floor(Math.random() * 9999));
      this.change();
    };
    byId('discard').onclick = () => this.reset();
    byId('choose-file').onclick = () => file.click();
    file.onchange = () => this.upload(file.files).then(() => file.value = '');
    document.ondragover = event => event.preventDefault();
    document.ondrop = event => {
      event.preventDefault();
      this.upload(event.dataTransfer && event.dataTransfer.files);
    };
  }

  /** Back to the set-up of the runs that the server has. */
  reset() {
    const { setup } = this.server.state;
    if (setup) this.form.setup = setup;
    Object.assign(this, { editing: false, stills: [] });
    this.tryOut(0);
  }

  /** The server has new runs. What the user has typed since asking for them stays. */
  adoptRuns() {
    if (!this.editsSinceRun || !this.editing) this.reset();
    this.editsSinceRun = null;
  }

  /** By the user's own hand. */
  change(rest = 0) {
    if (this.editsSinceRun !== null) this.editsSinceRun++;
    this.edit(rest);
  }

  edit(rest = 0) {
    this.editing = true;
    this.tryOut(rest);
  }

  /** @param {number} rest In milliseconds. */
  tryOut(rest) {
    const change = ++this.changes;
    byId('setup').setAttribute('aria-busy', 'true');
    this.form.render([]);
    this.onNews();
    setTimeout(async () => {
      const answer = change === this.changes && await this.server.ask('preview', this.form.setup);
      if (change !== this.changes) return;
      if (answer.header && this.form.fitRobots(answer.header.nodes)) return this.edit();
      this.show({ ...NO_PREVIEW, error: answer.refused, ...answer });
      byId('setup').setAttribute('aria-busy', 'false');
    }, rest);
  }

  /** @param {Preview} preview */
  show(preview) {
    const { form } = this, { header } = preview;
    if (header && form.byHand && !form.starts.length)
      Object.assign(preview, { error: NO_ROBOTS, field: 'place', runs: [] });
    if (header) preview.notes = inFormWords(preview.notes);
    this.preview = preview;
    form.refuse(preview.error, preview.field);
    form.render(preview.runs);
    if (this.editing) this.draw(form.byHand ? form.starts : preview.starts);
    this.onNews();
  }

  /**
   * A picture that would not change is kept, since a click on it may be under way.
   * @param {number[]} starts
   */
  draw(starts) {
    const { header } = this.preview;
    if (!header || !header.drawing) return;
    const graph = JSON.stringify([header.drawing, header.adversary]), { drawn } = this;
    if (!this.stills.length || graph !== drawn.graph || `${starts}` !== `${drawn.starts}`)
      this.stills = [Run.still({ ...header, drawing: header.drawing }, starts)];
    this.drawn = { graph, nodes: header.nodes, starts };
  }

  /** @returns {Header[]} For the heading: one for each algorithm chosen. */
  get headers() {
    const { header } = this.preview, { form } = this;
    const robots = (form.byHand ? form : this.preview).starts.length;
    return !header ? [] : form.algorithmsChosen.map(({ name, summary, model }) => ({ ...header,
      algorithm: name, summary, global: model === 'global', robots,
      placement: form.setup.place || '' }));
  }

  /** @param {number[]} starts */
  placeByHand(starts) {
    this.form.placeByHand(starts);
    this.draw(starts);
    this.change();
  }

  /**
   * A placement that filled the graph makes way for the first click.
   * @param {number} node @param {number} count
   */
  add(node, count) {
    const { starts, nodes } = this.drawn;
    const kept = this.form.byHand || starts.length + count <= nodes ? starts : [];
    if (kept.length + count > nodes) return `the graph has room for ${counted(nodes, 'robot')}`;
    this.placeByHand([...kept, ...Array(count).fill(node)]);
  }

  /**
   * The last to be put there go first.
   * @param {number} node @param {number} count
   */
  take(node, count) {
    const { starts } = this.drawn;
    const gone = new Set([...starts.keys()].filter(i => starts[i] === node).slice(-count));
    if (!gone.size) return 'no robot stands there';
    this.placeByHand(starts.filter((_, i) => !gone.has(i)));
  }

  /** @param {File} file @returns {Promise<any>} As the server's `ask`. */
  async send(file) {
    if (file.size > this.mostBytes)
      return { refused: `${file.name} is larger than the limit of ${this.mostBytes >> 20} MiB` };
    const bytes = await file.arrayBuffer().catch(() => null);
    if (!bytes) return { refused: `${file.name} cannot be read; is it a folder?` };
    return this.server.ask(`upload?name=${encodeURIComponent(file.name)}`, new Blob([bytes]));
  }

  /** @param {FileList?} files */
  async upload(files) {
    const file = files && files[0];
    if (!file) return;
    showPanel('setup', true);
    const answer = await this.send(file);
    if (answer.refused) return this.form.refuse(answer.refused, 'graph');
    this.form.useUpload(answer.upload);
    this.form.starts = [];
    this.change();
  }

  async run() {
    const { form } = this, { setup } = form;
    const delay = setup.algorithms.length > 1 ? 0 : this.delayNow();
    this.editsSinceRun = 0;
    const answer = form.byHand && !form.starts.length ? { refused: NO_ROBOTS, field: 'place' }
      : await this.server.order('start', { ...setup, delay });
    if (!answer.refused) return;
    this.editsSinceRun = null;
    form.refuse(answer.refused, answer.field);
  }
}
