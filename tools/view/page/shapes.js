// A picture is a list of shapes in pixels, so the screen and every kind of file get the same one.
import { PAPER } from 'colours.js';

/**
 * @typedef {{name?: string, fill?: string, stroke?: string, width?: number}} Style
 *   `name` is the class in an SVG file, and the style in TikZ.
 * @typedef {Style & {curves: number[], dash?: number}} Curves
 *   Each is a start, a control point and an end. `dash` is the length of dashes and their gaps.
 * @typedef {Style & {radius: number, centres: number[]}} Discs
 * @typedef {Style & {box: [number, number, number, number], corner: number}} Box
 * @typedef {Style & {text: string, x: number, y: number, size: number, bold?: boolean,
 *   align?: 'start' | 'end', halo?: boolean}} Label
 * @typedef {Curves | Discs | Box | Label} Shape
 * @typedef {{x: number, y: number, width: number, height: number}} Area
 */

export const FONT = 'Inter, "Helvetica Neue", Arial, "Liberation Sans", sans-serif';
export const HALO_WIDTH = 3;

/**
 * A straight curve.
 * @type {(x1: number, y1: number, x2: number, y2: number) => number[]}
 */
export const line = (x1, y1, x2, y2) => [x1, y1, x1, y1, x2, y2];

/** @type {(x: number, y: number, arm: number) => number[]} */
export const cross = (x, y, arm) =>
  [...line(x - arm, y - arm, x + arm, y + arm), ...line(x - arm, y + arm, x + arm, y - arm)];

/** @param {Shape} shape */
const partsIn = shape =>
  'curves' in shape ? shape.curves.length / 6 : 'centres' in shape ? shape.centres.length / 2 : 1;

/** @param {Shape[]} shapes */
export const countParts = shapes => shapes.reduce((count, shape) => count + partsIn(shape), 0);

/**
 * A fair guess, in pixels.
 * @param {string} text @param {number} size
 */
export const textWidth = (text, size) => text.length * size * 0.56;

/** @param {string} text @param {number} most Characters. */
export function shorten(text, most) {
  const characters = [...text];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

/** @param {number} number */
export const rounded = number => String(Math.round(number * 100) / 100);

/** @param {string} tag @param {Record<string, string | number | undefined>} attributes */
function svgElement(tag, attributes) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    made.setAttribute(name, typeof value === 'number' ? rounded(value) : value);
  }
  return made;
}

/** @param {Label} label */
function labelToSvg({ text, x, y, size, bold, align, halo }) {
  const made = svgElement('text', { x, y: y + 0.35 * size, 'font-size': size,
    'font-weight': bold ? 'bold' : undefined, 'text-anchor': align || 'middle',
    ...(halo ? { stroke: PAPER, 'stroke-width': HALO_WIDTH, 'paint-order': 'stroke' } : {}) });
  made.textContent = text.replace(/[\ufffe\uffff]/g, '\ufffd'); // XML cannot hold these two.
  return made;
}

/** @param {Shape} shape */
function* partsInSvg(shape) {
  if ('curves' in shape) {
    for (let i = 0; i < shape.curves.length; i += 6) {
      const [x, y, ...rest] = shape.curves.slice(i, i + 6).map(rounded);
      yield svgElement('path', { d: `M${x} ${y}Q${rest.join(' ')}` });
    }
  } else if ('centres' in shape) {
    const { centres } = shape;
    for (let i = 0; i < centres.length; i += 2)
      yield svgElement('circle', { cx: centres[i], cy: centres[i + 1], r: shape.radius });
  } else if ('text' in shape) {
    yield labelToSvg(shape);
  } else {
    const [x, y, width, height] = shape.box;
    yield svgElement('rect', { x, y, width, height, rx: shape.corner });
  }
}

/** @param {Shape[]} shapes @param {number} width @param {number} height */
export function toSvg(shapes, width, height, left = 0, top = 0) {
  const svg = svgElement('svg', { width, height, viewBox: `${left} ${top} ${width} ${height}`,
    'font-family': FONT, 'stroke-linejoin': 'round' });
  for (const shape of shapes) {
    const group = svgElement('g', { class: shape.name, fill: shape.fill || 'none',
      stroke: shape.stroke, 'stroke-width': shape.width,
      'stroke-dasharray': 'curves' in shape ? shape.dash : undefined });
    for (const part of partsInSvg(shape)) group.append(part);
    if (group.firstChild) svg.append(group);
  }
  return svg;
}

/** @param {Blob | Element} content An element is an SVG picture. @param {string} fileName */
export function download(content, fileName) {
  const file = content instanceof Blob ? content
    : new Blob([new XMLSerializer().serializeToString(content)], { type: 'image/svg+xml' });
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
