// Elements' sizes on the screen. To ask the browser in each frame would make it lay out the page
// once more each time.

/** @typedef {{width: number, height: number}} Size */

/** @type {WeakMap<Element, {size: Size, clock: import('clock.js').Clock}>} */
const known = new WeakMap();

/** @param {Element} element */
const measure = element => ({ width: element.clientWidth, height: element.clientHeight });

const observer = new ResizeObserver(entries => {
  for (const { target } of entries) {
    const entry = known.get(target);
    if (!entry) continue;
    entry.size = measure(target);
    entry.clock.refresh();
    if (!target.isConnected) forget(target);
  }
});

/** @param {Element} element */
function forget(element) {
  observer.unobserve(element);
  known.delete(element);
}

/**
 * The clock renders again when the size changes.
 * @param {Element} element @param {import('clock.js').Clock} clock
 */
export function sizeOf(element, clock) {
  const entry = known.get(element);
  if (!entry) observer.observe(element);
  const size = entry ? entry.size : measure(element);
  known.set(element, { size, clock });
  return size;
}
