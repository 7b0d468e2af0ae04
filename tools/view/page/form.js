// The form in which a run is set up. It only holds the choices; setting.js acts on them.
import { Choice } from 'choice.js';
import { byId, counted, figure, inputById, make, setText } from 'dom.js';
import { inFormWords } from 'wording.js';

/**
 * @typedef {{name: string, summary: string, model: string, rooted_only: boolean,
 *   trees_only: boolean, round_formula: string, memory_formula: string, survives: string[],
 *   own?: boolean}} Algorithm
 * @typedef {'lose' | 'scheduler' | 'changes'} AdversaryName
 * @typedef {{generators: {name: string, arguments: string, example: string}[],
 *   algorithms: Algorithm[], limits: {uploadBytes: number, robots: number},
 *   adversaries: Record<AdversaryName, {value: string, summary: string}[]>}} Catalogue
 * @typedef {{roundBound: number, memoryBound: number}} Bounds 0 for none.
 */

/** The share of a new graph's nodes that get a robot, which leaves some room to inject. */
const CROWDING = 7 / 8;
const [BY_HAND, UPLOAD] = ['hand', 'file'];
const PLACES = [{ example: 'root', label: 'on one node' },
  { example: 'clusters:3', label: 'in clusters' }, { example: 'random', label: 'at random' },
  { example: BY_HAND, label: 'where I click' }];
/** @type {AdversaryName[]} */
const ADVERSARIES = ['lose', 'scheduler', 'changes'];
const MENUS = ['algorithm-0', 'algorithm-1'];

/** @param {Algorithm} algorithm */
const familyOf = ({ own, trees_only, rooted_only }) => own ? 'Your own' : trees_only
  ? 'On trees only' : rooted_only ? 'From one node' : 'From any nodes';

/** @param {Algorithm[]} algorithms */
const groupsOf = algorithms => [...new Set(algorithms.map(familyOf))].map(label =>
  Object.assign(make('optgroup', '', ...algorithms.filter(each => familyOf(each) === label).map(
    ({ name, summary }) => Object.assign(new Option(name), { title: summary }))), { label }));

/** @param {string} term @param {string} formula @param {number} value */
const makeBound = (term, formula, value) => !formula ? [] : [make('dt', '', term),
  make('dd', '', formula, value ? make('b', '', ` = ${figure(value)}`) : '')];

export class Form {
  /** @param {Catalogue} catalogue */
  constructor({ generators, algorithms, adversaries, limits }) {
    this.algorithms = algorithms;
    this.mostRobots = limits.robots;
    /** Of the graph that the number of robots is for; 0 until it is known. */
    this.nodes = 0;
    this.countWasTyped = false;
    byId('robots').oninput = () => this.countWasTyped = true;
    this.graph = new Choice(byId('graph-choice'), [...generators.map(each =>
      ({ example: each.example, label: each.name, parameters: each.arguments })),
    { example: UPLOAD, label: '' }]);
    this.uploadOption = this.graph.menu.options[generators.length];
    this.uploadOption.hidden = this.uploadOption.disabled = true;
    this.place = new Choice(byId('place-choice'), PLACES);
    this.adversaries = ADVERSARIES.map(name => new Choice(byId(`${name}-choice`),
      adversaries[name].map(({ value, summary }) =>
        ({ example: value, label: (/^[a-z]+/.exec(value) || ['given'])[0], summary }))));
    MENUS.forEach(id => byId(id).append(...groupsOf(algorithms)));
    /** @type {number[]} The nodes that were clicked, robot 1's first. */
    this.starts = [];
    this.uploadName = '';
  }

  get byHand() {
    return this.place.value === BY_HAND;
  }

  get algorithmsChosen() {
    return MENUS.flatMap(id => this.algorithms.filter(({ name }) => name === inputById(id).value));
  }

  /** @param {number[]} starts */
  placeByHand(starts) {
    this.starts = starts;
    this.place.value = BY_HAND;
  }

  /**
   * Suits the number of robots to another graph, unless the user chose it. True if it has changed.
   * @param {number} nodes
   */
  fitRobots(nodes) {
    const box = inputById('robots'), before = box.value;
    if (!this.countWasTyped && this.nodes && nodes !== this.nodes)
      box.value = String(Math.min(Math.ceil(CROWDING * nodes), this.mostRobots));
    this.nodes = nodes;
    return box.value !== before;
  }

  /** @param {string} name Of a file that the server holds. */
  useUpload(name) {
    this.uploadName = name;
    Object.assign(this.uploadOption, { text: name, hidden: false, disabled: false });
    this.graph.value = UPLOAD;
  }

  /** @returns {import('server.js').Setup} */
  get setup() {
    const [lose, scheduler, changes] = this.adversaries.map(choice => choice.value);
    const { value: graph } = this.graph;
    return {
      ...(graph === UPLOAD
        ? { upload: this.uploadName, largestComponent: inputById('largest').checked } : { graph }),
      ...(this.byHand ? { starts: this.starts }
        : { place: this.place.value, robots: inputById('robots').value }),
      algorithms: this.algorithmsChosen.map(({ name }) => name),
      ports: inputById('ports').checked ? 'random' : 'sorted',
      seed: inputById('seed').value.trim(), lose, scheduler, changes,
    };
  }

  set setup(setup) {
    this.nodes = 0;
    if (setup.upload) this.useUpload(setup.upload);
    else this.graph.value = setup.graph || '';
    inputById('largest').checked = Boolean(setup.largestComponent);
    inputById('ports').checked = setup.ports === 'random';
    this.starts = setup.starts || [];
    this.place.value = this.starts.length ? BY_HAND : setup.place || 'root';
    inputById('robots').value = String(setup.robots || '');
    MENUS.forEach((id, index) => inputById(id).value = setup.algorithms[index] || '');
    this.adversaries.forEach((choice, index) =>
      choice.value = setup[ADVERSARIES[index]] || choice.kinds[0].example);
    inputById('seed').value = String(setup.seed ?? 1);
  }

  /**
   * Beside the field at fault, or else above the Run button. An empty reason clears it.
   * @param {string} why
   */
  refuse(why, field = '') {
    const places = [...byId('setup').querySelectorAll('.refusal')];
    const place = places.find(each => each.getAttribute('data-for')?.split(' ').includes(field)) ||
      places[places.length - 1];
    places.forEach(each => each.textContent = each === place ? inFormWords([why]).join('. ') : '');
    if (why) place.scrollIntoView({ block: 'nearest' });
  }

  /** @param {Bounds[]} bounds By algorithm, for the input that was chosen. */
  render(bounds) {
    byId('largest-choice').hidden = this.graph.value !== UPLOAD;
    byId('robots').hidden = this.byHand;
    byId('by-hand').hidden = !this.byHand;
    setText('hand-count', counted(this.starts.length, 'robot'));
    MENUS.forEach((id, index) => {
      const algorithm = this.algorithmsChosen[index];
      const { roundBound = 0, memoryBound = 0 } = bounds[index] || {};
      byId(`${id}-about`).replaceChildren(...(!algorithm ? [] : [make('p', '', algorithm.summary),
        make('dl', '', ...makeBound('rounds ≤', algorithm.round_formula, roundBound),
          ...makeBound('bits ≤', algorithm.memory_formula, memoryBound))]));
    });
  }
}
