// A field for an option such as grid:8x8: a menu of its kinds, and a box for each parameter.
import { make } from 'dom.js';

/**
 * @typedef {object} Kind
 * @property {string} example A whole value, as "grid:8x8". What follows a colon is its parameters.
 * @property {string} label
 * @property {string} [parameters] Their names, as "WxH".
 * @property {string} [summary]
 */

/** @type {Record<string, string>} */
const WORDS = { N: 'nodes', M: 'edges', W: 'width', H: 'height', D: 'dimension' };
const NUMBERS = /^\d+([x,]\d+)*$/;

/** @param {string} value @returns {[string, string]} Its kind's name, and its parameters. */
function split(value) {
  const [, name = '', rest] = /^(?:([a-z]+)(?::|$))?(.*)$/s.exec(value) || [];
  return [name, rest];
}

export class Choice {
  /** @param {HTMLElement} element It holds the menu. @param {Kind[]} kinds */
  constructor(element, kinds) {
    this.kinds = kinds;
    this.menu = /** @type {HTMLSelectElement} */ (element.querySelector('select'));
    this.menu.append(...kinds.map(({ label, example, summary = '' }) =>
      Object.assign(new Option(label, example), { title: summary })));
    this.menu.onchange = () => this.value = this.menu.value;
    /** @type {HTMLInputElement[]} */
    this.boxes = [];
    this.separator = '';
    this.holder = element.appendChild(make('span', 'parameters'));
  }

  get value() {
    const [name] = split(this.menu.value);
    const parameters = this.boxes.map(box => box.value.trim()).join(this.separator);
    return name && this.boxes.length ? `${name}:${parameters}` : name || parameters;
  }

  set value(value) {
    const [name, rest] = split(value);
    const alike = this.kinds.filter(({ example }) => split(example)[0] === name);
    const kind = alike.find(({ example }) => !split(example)[1] === !rest) || alike[0] ||
      this.kinds[0];
    const numeric = NUMBERS.test(split(kind.example)[1]) && NUMBERS.test(rest);
    const names = (kind.parameters || '').split(/[x,]/);
    this.menu.value = kind.example;
    this.menu.title = kind.summary || '';
    this.separator = rest.includes('x') ? 'x' : ',';
    this.boxes = (numeric ? rest.split(/[x,]/) : rest ? [rest] : []).map(text =>
      Object.assign(document.createElement('input'), { type: numeric ? 'number' : 'text',
        min: '0', value: text, spellcheck: false }));
    this.holder.replaceChildren(...this.boxes.map((box, index) => {
      const word = numeric ? WORDS[names[index]] || (names[index] || '').toLowerCase() : '';
      box.setAttribute('aria-label', word || kind.label);
      return make('label', numeric ? '' : 'wide', box, word);
    }));
  }
}
