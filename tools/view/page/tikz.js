// A figure as a tikzpicture to edit: colours, styles and nodes are named once, at the top.
import * as colours from 'colours.js';
import { figure as grouped } from 'dom.js';
import { countParts, rounded, textWidth } from 'shapes.js';
import { toComment, toTex } from 'tex.js';

/**
 * @typedef {import('figure.js').Figure} Figure
 * @typedef {import('shapes.js').Shape} Shape
 * @typedef {import('shapes.js').Area} Area
 */

/**
 * pdflatex holds a whole picture in its memory. That is full at about 23,000 lines and discs, and a
 * paper needs some too. A label takes the room of several.
 */
const [MOST_PARTS, PARTS_IN_A_LABEL] = [12000, 4];
/** TeX's numbers end at 16,383, so a longer curve is cut down to what is in sight. */
const LONGEST_CURVE = 4000;
/** Points for a pixel, where the line is wide enough; and how many pixels a page is then tall. */
const [NATURAL_SIZE, TALLEST] = [0.6, 800];
const [PARTS_IN_A_PATH, GROUPS_WITH_TINTS] = [4, 30];

/** @param {Area} area @param {number[]} points @param {number} reach */
function mayTouch({ x, y, width, height }, points, reach) {
  const [xs, ys] = [0, 1].map(axis => points.filter((_, i) => i % 2 === axis));
  return Math.max(...xs) + reach > x && Math.min(...xs) - reach < x + width &&
    Math.max(...ys) + reach > y && Math.min(...ys) - reach < y + height;
}

/** @param {number[]} curve */
const isStraight = ([x, y, controlX, controlY]) => x === controlX && y === controlY;

/** @param {Area} area @param {number[]} curve @param {number} reach @returns {number[][]} */
function piecesInSight(area, curve, reach) {
  if (!mayTouch(area, curve, reach)) return [];
  if (curve.every((value, i) => Math.abs(value - curve[i % 2]) < LONGEST_CURVE)) return [curve];
  /** @type {(a: number[], b: number[]) => number[]} */
  const halfway = (a, b) => a.map((value, i) => (value + b[i]) / 2);
  const [start, control, end] = [0, 2, 4].map(at => curve.slice(at, at + 2));
  const early = halfway(start, control), late = halfway(control, end);
  const middle = halfway(early, late);
  return [[start, early, middle], [middle, isStraight(curve) ? middle : late, end]]
    .flatMap(half => piecesInSight(area, half.flat(), reach));
}

/** @template T @param {T[]} items @param {number} size */
const inGroupsOf = (items, size) => Array.from({ length: Math.ceil(items.length / size) },
  (_, i) => items.slice(i * size, (i + 1) * size));

/** Names for colours. A tint is written as one, so that it follows an edit of its colour. */
class Palette {
  /** @param {string[]} hues */
  constructor(hues) {
    const named = Object.entries(colours).flatMap(([name, colour]) =>
      typeof colour === 'string' ? [[name.toLowerCase().replace('_', ' '), colour]] : []);
    const ofGroups = hues.map((name, hue) => [name, colours.groupColour(hue)]);
    /** @type {Map<string, {name: string, base: string, strength: number}>} */
    this.known = new Map();
    for (const [name, base] of [...named, ...ofGroups.slice(0, GROUPS_WITH_TINTS)]) {
      for (let strength = 1; strength < 100; strength++)
        this.known.set(colours.tint(base, (100 - strength) / 100), { name, base, strength });
    }
    for (const [name, base] of [...named, ...ofGroups])
      this.known.set(base, { name, base, strength: 100 });
    /** @type {Map<string, string>} The colours in use, by name. */
    this.used = new Map();
  }

  /** @param {string} colour */
  nameOf(colour) {
    const { name, base, strength } =
      this.known.get(colour) || { name: `colour ${colour.slice(1)}`, base: colour, strength: 100 };
    this.used.set(name, base);
    return strength < 100 ? `${name}!${strength}` : name;
  }

  define() {
    return [...this.used].sort().map(([name, colour]) =>
      `\\definecolor{${name}}{HTML}{${colour.slice(1).toUpperCase()}}`);
  }
}

/** @param {number} pixels */
const length = pixels => `${rounded(pixels)}*\\pixel`;

class Writer {
  /** @param {Figure} figure */
  constructor({ area, places, hues }) {
    this.area = area;
    this.palette = new Palette(hues);
    /** @type {Map<string, string>} Their names, by the shapes' name and options. */
    this.styles = new Map();
    /** @type {Map<string, number>} */
    this.stylesCalled = new Map();
    /** @type {string[]} */
    this.definitions = [];
    this.nodeAt = new Map(places.map(({ node, x, y }) => [this.position(x, y), `(n${node})`]));
  }

  /** @param {number} x @param {number} y */
  position(x, y) {
    const { area } = this;
    return `(${rounded(x - area.x)},${rounded(area.y + area.height - y)})`;
  }

  /** @param {number} x @param {number} y */
  point(x, y) {
    const position = this.position(x, y);
    return this.nodeAt.get(position) || position;
  }

  /** @param {Shape} shape */
  optionsOf(shape) {
    const { palette } = this, { fill, stroke, width = 1 } = shape;
    if ('text' in shape) {
      return [`text=${palette.nameOf(fill || colours.INK)}`, `letters=${rounded(shape.size)}`,
        shape.bold && 'node font=\\bfseries', shape.halo && 'halo',
        shape.align && `anchor=${shape.align === 'start' ? 'west' : 'east'}`];
    }
    const dash = 'curves' in shape && shape.dash && length(shape.dash);
    return [fill && `fill=${palette.nameOf(fill)}`,
      stroke && `draw=${palette.nameOf(stroke)}, line width=${length(width)}`,
      dash && `dash pattern=on ${dash} off ${dash}`,
      'centres' in shape && `radius=${rounded(shape.radius)}`,
      'box' in shape && `rounded corners=${length(shape.corner)}`];
  }

  /** @param {Shape} shape */
  styleOf(shape) {
    const options = this.optionsOf(shape).filter(Boolean).join(', ');
    const kind = (shape.name || 'detail').replace(/-/g, ' '), key = `${kind}/${options}`;
    if (!this.styles.has(key)) {
      const count = (this.stylesCalled.get(kind) || 0) + 1;
      // A bare word such as "name" or "nodes" would replace one of TikZ's own keys.
      const name = `${kind} ${count}`;
      this.stylesCalled.set(kind, count);
      this.styles.set(key, name);
      this.definitions.push(`  ${name}/.style={${options}},`);
    }
    return this.styles.get(key);
  }

  /** @param {number[]} curve */
  writeCurve(curve) {
    const [x, y, controlX, controlY, endX, endY] = curve;
    /** @type {(fromX: number, fromY: number) => string} */
    const cubicControl = (fromX, fromY) =>
      this.position((fromX + 2 * controlX) / 3, (fromY + 2 * controlY) / 3);
    const course = isStraight(curve) ? '--'
      : `.. controls ${cubicControl(x, y)} and ${cubicControl(endX, endY)} ..`;
    return `${this.point(x, y)} ${course} ${this.point(endX, endY)}`;
  }

  /** @param {Shape} shape @returns {string[]} */
  write(shape) {
    const { area } = this, rim = shape.width || 1;
    if ('text' in shape) {
      const { x, y, text } = shape;
      return !mayTouch(area, [x, y], textWidth(text, shape.size)) ? []
        : [`\\node[${this.styleOf(shape)}] at ${this.point(x, y)} {${toTex(text)}};`];
    }
    let parts;
    if ('curves' in shape) {
      parts = inGroupsOf(shape.curves, 6).flatMap(curve => piecesInSight(area, curve, rim))
        .map(curve => this.writeCurve(curve));
    } else if ('centres' in shape) {
      parts = inGroupsOf(shape.centres, 2).filter(at => mayTouch(area, at, shape.radius + rim))
        .map(([x, y]) => `${this.point(x, y)} circle[]`);
    } else {
      const [x, y, width, height] = shape.box, corners = [x, y, x + width, y + height];
      parts = !mayTouch(area, corners, rim) ? []
        : [`${this.point(x, y + height)} rectangle ${this.point(x + width, y)}`];
    }
    return inGroupsOf(parts, PARTS_IN_A_PATH)
      .map(some => `\\path[${this.styleOf(shape)}] ${some.join('  ')};`);
  }
}

/** @param {Figure} figure @param {string} fileName */
export function toTikz(figure, fileName) {
  const { title, shapes, places, area } = figure;
  const labels = shapes.filter(shape => 'text' in shape).length;
  const parts = countParts(shapes) + (PARTS_IN_A_LABEL - 1) * labels;
  if (parts > MOST_PARTS) {
    throw new Error(`This picture is too much for TeX's memory: it counts as ${grouped(parts)} ` +
      `lines and discs, and ${grouped(MOST_PARTS)} fit. Zoom in, or save it as PNG or SVG.`);
  }
  const writer = new Writer(figure), frame = `(0,0) rectangle (${area.width},${area.height})`;
  const body = shapes.flatMap(shape => writer.write(shape));
  const points = Math.round(NATURAL_SIZE * area.width * Math.min(1, TALLEST / area.height));
  const lines = [
    '% The width of the picture. Lines and letters scale with it.',
    `\\pgfmathsetlengthmacro{\\across}{min(\\linewidth, ${points}pt)}`,
    `\\pgfmathsetlengthmacro{\\pixel}{\\across / ${area.width + 1}}`, '',
    ...writer.palette.define(), '',
    '\\tikzset{',
    '  x=\\pixel, y=\\pixel, line join=round,',
    '  letters/.style={font=\\fontsize{10}{12}\\sffamily, scale=#1*\\pixel/10pt, inner sep=0pt,',
    '    text height=7pt, text depth=0pt},',
    '  halo/.style={fill=white, fill opacity=0.75, text opacity=1},',
    ...writer.definitions, '}',
    `\\clip ${frame};`, '',
    ...places.map(({ node, name, x, y }) =>
      `\\coordinate (n${node}) at ${writer.position(x, y)}; ${toComment(name)}`), '',
    ...body];
  return [toComment(title),
    `% With \\usepackage{tikz} in the preamble: \\input{${fileName}}`,
    '\\begin{tikzpicture}', ...lines.map(line => line && `  ${line}`), '\\end{tikzpicture}%', '',
  ].join('\n');
}
