// Elements. Text only ever goes in as text, so nothing that a user named can become markup.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} id */
export const inputById = id => /** @type {HTMLInputElement} */ (byId(id));

/** @param {string} tag @param {string} className @param {(Node | string)[]} children */
export function make(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} className @param {string} text @param {() => void} onClick */
export function button(className, text, onClick) {
  const made = make('button', className, text);
  made.onclick = onClick;
  return made;
}

/**
 * For a button that the next round may replace before it is released, so that no click would come.
 * A finger's does come, to whatever has taken the button's place.
 * @param {string} className @param {string} text @param {() => void} onPress
 */
export function fleetingButton(className, text, onPress) {
  const made = button(className, text, onPress);
  made.onpointerdown = event => void (event.pointerType !== 'touch' && onPress());
  return made;
}

/** @param {string} colour */
export function swatch(colour) {
  const made = make('i', 'swatch');
  made.style.background = colour;
  return made;
}

/** @param {string} id @param {string} text */
export function setText(id, text) {
  const target = byId(id);
  if (target.textContent !== text) target.textContent = text;
}

const grouping = new Intl.NumberFormat('en-US');

/** @param {number} number */
export const figure = number => grouping.format(number);

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;

/**
 * A whole number, or 0 for anything else.
 * @param {string?} text
 */
export const toCount = text => Math.max(0, parseInt(text || '', 10) || 0);

/**
 * The ranges in a field that holds a list like "3, 10-12". A malformed one is marked, and has none.
 * @param {HTMLInputElement} input @returns {[number, number][]}
 */
export function readRanges(input) {
  const items = input.value.split(/[\s,]+/).filter(Boolean);
  const ranges = items.map(item => item.split(/[-–]/).map(Number));
  const sound = items.every(item => /^\d+([-–]\d+)?$/.test(item)) &&
    ranges.every(([first, last = first]) => first <= last);
  input.setAttribute('aria-invalid', String(!sound));
  return sound ? ranges.map(([first, last = first]) => [first, last]) : [];
}

/** A check that is true when its arguments differ from those of the call before. */
export function changeDetector() {
  /** @type {unknown[]} */
  let last = [];
  return (/** @type {unknown[]} */ ...values) => {
    const changed = values.some((value, i) => value !== last[i]);
    last = values;
    return changed;
  };
}
