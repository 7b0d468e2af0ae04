// The dialog that saves a stage's picture as a figure, or a stretch of its rounds as a video.
import { button, figure as grouped, make } from 'dom.js';
import { takeFigure, toPng } from 'figure.js';
import { download, toSvg } from 'shapes.js';
import { toTikz } from 'tikz.js';
import { lackOfVideo, toVideo } from 'video.js';

/** @typedef {import('stage.js').Stage} Stage */

const [LEAST_SECONDS, MOST_SECONDS, MOST_SECONDS_OFFERED] = [1, 600, 30];

/** @param {string} id @param {string} text @param {() => void} onClick */
const action = (id, text, onClick) => Object.assign(button('', text, onClick), { id });

/** @param {string} id @param {number} min @param {number} max @param {number} value */
const numberField = (id, min, max, value) => Object.assign(document.createElement('input'),
  { id, type: 'number', required: true, min, max, value });

class Export {
  /** @param {Stage} stage */
  constructor(stage) {
    const { run, round, clock } = stage.player;
    this.stage = stage;
    /** The figure is that of the click, even if the run plays on behind the dialog. */
    this.figure = takeFigure(stage);
    this.prefix = clock.players.length > 1 ? `${run.header.algorithm.replace(/\W+/g, '-')}-` : '';
    this.stem = `${this.prefix}round-${round}`;
    this.filming = new AbortController();

    this.first = numberField('video-first', 0, run.lastRound, 0);
    this.last = numberField('video-last', 0, run.lastRound, run.lastRound);
    this.seconds = numberField('video-seconds', LEAST_SECONDS, MOST_SECONDS, LEAST_SECONDS);
    this.seconds.step = 'any';
    this.first.oninput = this.last.oninput = () => this.offerSeconds();
    this.seconds.oninput = () => this.first.oninput = this.last.oninput = null;
    this.offerSeconds();
    this.video = Object.assign(document.createElement('fieldset'), { disabled: true });
    this.video.append(make('label', '', 'Rounds ', this.first), make('label', '', 'to ', this.last),
      make('label', '', 'in ', this.seconds, ' seconds'),
      action('save-video', 'MP4', () => this.saveVideo()));
    this.progress = document.createElement('progress');
    this.underWay = Object.assign(make('div', 'under-way', this.progress,
      action('cancel-video', 'Cancel', () => this.filming.abort())), { hidden: true });
    this.status = Object.assign(make('p', ''), { id: 'export-status' });
    this.status.setAttribute('role', 'status');
  }

  async open() {
    const dialog = Object.assign(document.createElement('dialog'), { id: 'export' });
    const lack = make('p', 'hint');
    dialog.setAttribute('aria-label', 'Save a figure or a video');
    dialog.append(
      make('div', 'title', make('h2', '', `Save ${this.figure.title}`),
        action('close-export', 'Close', () => dialog.close())),
      make('h3', '', 'A figure'), this.makeFormats(),
      make('h3', '', 'A video'), this.video, lack, this.underWay, this.status);
    dialog.onkeydown = event => event.stopPropagation(); // The page's keys would move the picture.
    dialog.onclose = () => {
      this.filming.abort();
      dialog.remove();
    };
    document.body.append(dialog);
    dialog.showModal();
    lack.textContent = await lackOfVideo();
    this.video.disabled = Boolean(lack.textContent);
  }

  makeFormats() {
    const { figure, stem } = this, { shapes, area } = figure;
    /** @type {[string, string, string, () => Element | Blob | Promise<Blob>][]} */
    const formats = [
      ['svg', 'SVG', 'for the web, or a drawing program',
        () => toSvg(shapes, area.width, area.height, area.x, area.y)],
      ['png', 'PNG', 'for slides and print', () => toPng(figure)],
      ['tex', 'TikZ', 'to \\input in a LaTeX paper',
        () => new Blob([toTikz(figure, `${stem}.tex`)], { type: 'application/x-tex' })]];
    return make('div', 'formats', ...formats.flatMap(([ending, name, use, produce]) => [
      action(`save-${ending}`, name, () => this.save(`${stem}.${ending}`, produce)),
      make('span', 'hint', use)]));
  }

  /** The time that the page would take to play the stretch. */
  offerSeconds() {
    const { run, clock } = this.stage.player;
    const busy = run.frameAt(this.last.valueAsNumber) - run.frameAt(this.first.valueAsNumber);
    this.seconds.valueAsNumber =
      Math.max(LEAST_SECONDS, Math.min(MOST_SECONDS_OFFERED, Math.ceil(busy / clock.speed)));
  }

  /** @param {string} text */
  say(text, failed = false) {
    Object.assign(this.status, { textContent: text, className: failed ? 'failed' : '' });
  }

  /**
   * @param {string} fileName
   * @param {() => Element | Blob | Promise<Blob?>} produce It gives null if it is cancelled.
   */
  async save(fileName, produce) {
    this.say(`Making ${fileName}…`);
    try {
      const content = await produce();
      if (!content) return this.say('Cancelled.');
      download(content, fileName);
      // A frame cannot tell whether it is allowed to download.
      this.say(`Saved ${fileName}${window.parent === window ? '.'
        : ', unless the page around this one forbids downloads.'}`);
    } catch (error) {
      this.say(error instanceof Error ? error.message : String(error), true);
    }
  }

  async saveVideo() {
    const [first, last, seconds] =
      [this.first, this.last, this.seconds].map(field => field.valueAsNumber);
    if (!this.first.validity.valid || !this.last.validity.valid || first > last) {
      return this.say(
        `Choose two rounds from 0 to ${grouped(Number(this.last.max))}, the earlier first.`, true);
    }
    if (!this.seconds.validity.valid)
      return this.say(`A video lasts from ${LEAST_SECONDS} to ${MOST_SECONDS} seconds.`, true);

    this.filming = new AbortController();
    this.showFilming(true);
    await this.save(`${this.prefix}rounds-${first}-${last}.mp4`, () => toVideo(this.stage,
      { first, last, seconds }, share => this.progress.value = share, this.filming.signal));
    this.showFilming(false);
  }

  /** @param {boolean} filming */
  showFilming(filming) {
    this.progress.value = 0;
    this.video.disabled = filming;
    this.underWay.hidden = !filming;
    // The keys would go to the page from a button that is disabled or hidden.
    (filming ? this.underWay : this.video).querySelector('button')?.focus();
  }
}

/** @param {Stage} stage */
export const openExport = stage => new Export(stage).open();
