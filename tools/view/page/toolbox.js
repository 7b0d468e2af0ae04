// What a click in the picture does. Its node or robot may be typed as well.
import { button, byId, changeDetector, inputById, setText, toCount } from 'dom.js';

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {'node' | 'robot'} [aim] What it is used on. With none, a click chooses a robot.
 * @property {boolean} [counts] Whether it takes a number of robots.
 * @property {() => string} [whyNot]
 * @property {(target: number, count: number) => Promise<string | undefined> | string | undefined}
 *   [use] It gives why it could not.
 */

export class Toolbox {
  constructor() {
    /** @type {Tool[]} */
    this.tools = [];
    this.offerChanged = changeDetector();
    this.changed = changeDetector();
    this.chosen = 0;
    /** @type {string[]} By node. */
    this.names = [];
    this.mistake = '';
    this.typed = inputById('tool-target');
    this.typed.onkeydown = event => void (event.key === 'Enter' && this.useTyped());
  }

  /** @param {Tool[]?} tools The first is taken in hand, unless these are on offer already. */
  offer(tools) {
    if (!this.offerChanged(tools)) return;
    this.tools = tools || [];
    byId('tool-choice').replaceChildren(
      ...this.tools.map(({ name }, index) => button('', name, () => this.choose(index))));
    this.choose(0);
  }

  /** @param {number} index */
  choose(index) {
    Object.assign(this, { chosen: index, mistake: '' });
    this.typed.value = '';
    this.render();
  }

  /** @returns {Tool} */
  get tool() {
    return this.tools[this.chosen] || { name: '' };
  }

  /** @param {number} target */
  async use(target) {
    this.mistake = await this.tool.use?.(target, toCount(inputById('tool-count').value) || 1) || '';
    this.render();
  }

  /**
   * Whether the tool in hand took the click.
   * @param {{node: number, robot: number}} target
   */
  click({ node, robot }) {
    const { aim } = this.tool;
    if (aim === 'node' && node >= 0) this.use(node);
    if (aim === 'robot' && robot) this.use(robot);
    return Boolean(aim);
  }

  useTyped() {
    const { aim } = this.tool, text = this.typed.value;
    const target = aim === 'node' ? this.names.indexOf(text) : /^\d+$/.test(text) ? +text : -1;
    if (target >= 0) return void this.use(target);
    this.mistake = `there is no ${aim} “${text}”`;
    this.render();
  }

  render() {
    const { aim, counts, whyNot } = this.tool, refusal = this.mistake || whyNot?.() || '';
    if (!this.changed(this.tools, this.chosen, refusal)) return;
    byId('tools').hidden = !this.tools.length;
    byId('lanes').classList.toggle('aiming', Boolean(aim));
    [...byId('tool-choice').children].forEach((choice, index) =>
      choice.setAttribute('aria-pressed', String(index === this.chosen)));
    byId('tool-counting').hidden = !counts;
    byId('tool-typing').hidden = !aim;
    setText('tool-hint', `Click a ${aim}, or type its ${aim === 'node' ? 'name' : 'ID'}`);
    byId('tool-idle').hidden = Boolean(aim);
    setText('tool-refusal', refusal);
  }
}
