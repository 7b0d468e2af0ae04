// The graph's geometry on the screen: zoom, pan, and the course of each edge.
import { neighboursOf } from 'wiring.js';

/** @typedef {import('run.js').Drawing} Drawing */

const MARGIN = 20;
/** In pixels between neighbours: the most at first sight, and when zoomed in. */
const [ROOMIEST_FIT, CLOSEST_LOOK] = [150, 600];
/** A level or upright edge this many times the usual length would hide the nodes on its way. */
const LONG_EDGE = 1.9;
/** In a rewired graph: how far a long edge's control point lies beside it, for its length. */
const BOW = 0.2;
const MOST_NODES_ON_A_CIRCLE = 200;

/** @param {number[]} values */
function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return { middle: (low + high) / 2, size: high - low };
}

/**
 * How far a typical node is from the nearest other; less if many are much closer.
 * @param {Drawing} drawing
 */
function spacingOf({ x, y }) {
  const stride = Math.ceil(x.length / 200), gaps = [];
  for (let node = 0; node < x.length; node += stride) {
    let least = 1;
    for (let other = 0; other < x.length; other++) {
      const squared = (x[node] - x[other]) ** 2 + (y[node] - y[other]) ** 2;
      if (squared && squared < least) least = squared;
    }
    gaps.push(Math.sqrt(least));
  }
  gaps.sort((a, b) => a - b);
  const median = gaps[gaps.length >> 1], tight = gaps[gaps.length >> 3];
  return Math.max(0.75 * median, Math.min(median, 1.3 * tight));
}

/**
 * Places that were chosen for the given edges suit no others. On a circle, no edge crosses a node.
 * @param {Drawing} drawing @returns {Drawing}
 */
function onCircle(drawing) {
  const count = drawing.x.length, angles = drawing.x.map((_, node) => 2 * Math.PI * node / count);
  return count > MOST_NODES_ON_A_CIRCLE ? drawing
    : { ...drawing, x: angles.map(a => Math.sin(a) / 2), y: angles.map(a => -Math.cos(a) / 2) };
}

export class Camera {
  /** @param {Drawing} given @param {boolean} rewired Whether other edges will replace its own. */
  constructor(given, rewired) {
    const drawing = rewired ? onCircle(given) : given;
    this.drawing = drawing;
    this.rewired = rewired;
    this.spacing = spacingOf(drawing);
    this.across = extent(drawing.x);
    this.down = extent(drawing.y);
    this.width = this.height = 0;
    /** Pixels for one of the drawing's units, when all of it fits. */
    this.fitScale = 1;
    this.zoom = 1;
    this.centreX = this.across.middle;
    this.centreY = this.down.middle;
  }

  get scale() {
    return this.fitScale * this.zoom;
  }

  /** The typical gap between nodes, in pixels. Everything is sized by it. */
  get gap() {
    return this.spacing * this.scale;
  }

  /** @param {number} width @param {number} height */
  resize(width, height) {
    Object.assign(this, { width, height });
    this.fitScale = Math.max(1, Math.min(ROOMIEST_FIT / this.spacing,
      (width - 2 * MARGIN) / (this.across.size + this.spacing),
      (height - 2 * MARGIN) / (this.down.size + this.spacing)));
  }

  fit() {
    Object.assign(this, { zoom: 1, centreX: this.across.middle, centreY: this.down.middle });
  }

  /**
   * Looks where another camera on the same drawing does.
   * @param {Camera} other
   */
  adopt({ zoom, centreX, centreY }) {
    Object.assign(this, { zoom, centreX, centreY });
  }

  /** One that stays as this one is now. */
  copy() {
    return Object.assign(new Camera(this.drawing, this.rewired), this);
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.centreX -= dx / this.scale;
    this.centreY -= dy / this.scale;
  }

  /**
   * What is at (x, y) stays there.
   * @param {number} factor
   */
  zoomBy(factor, x = this.width / 2, y = this.height / 2) {
    const closest = CLOSEST_LOOK / (this.spacing * this.fitScale);
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.zoom = Math.max(0.5, Math.min(closest, this.zoom * factor));
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** @param {number} node */
  x(node) {
    return (this.drawing.x[node] - this.centreX) * this.scale + this.width / 2;
  }

  /** @param {number} node */
  y(node) {
    return (this.drawing.y[node] - this.centreY) * this.scale + this.height / 2;
  }

  /**
   * Whether some of the box round two nodes is on the screen, or near it.
   * @param {number} a
   */
  sees(a, b = a) {
    const ax = this.x(a), ay = this.y(a), bx = this.x(b), by = this.y(b), slack = this.gap;
    return Math.max(ax, bx) > -slack && Math.min(ax, bx) < this.width + slack &&
      Math.max(ay, by) > -slack && Math.min(ay, by) < this.height + slack;
  }

  /**
   * Adds the edge to a list, as a quadratic curve. Those that wrap round a torus bow.
   * @param {number} a @param {number} b @param {number[]} curves
   */
  curve(a, b, curves = []) {
    const ax = this.x(a), ay = this.y(a), bx = this.x(b), by = this.y(b), { gap } = this;
    const long = (ax - bx) ** 2 + (ay - by) ** 2 > (LONG_EDGE * gap) ** 2;
    const level = ay === by, upright = ax === bx;
    if (long && this.rewired) {
      curves.push(ax, ay, ...this.bow(Math.min(a, b), Math.max(a, b)), bx, by);
    } else if (long && this.wraps(a, b, level, upright)) {
      curves.push(ax, ay, (ax + bx) / 2 - (upright ? gap : 0), (ay + by) / 2 - (level ? gap : 0),
        bx, by);
    } else {
      curves.push(ax, ay, ax, ay, bx, by);
    }
    return curves;
  }

  /**
   * A control point that bends an edge towards the drawing's middle, and so off any row of nodes.
   * @param {number} a @param {number} b
   */
  bow(a, b) {
    const { x, y } = this.drawing, dx = x[b] - x[a], dy = y[b] - y[a];
    const side = dx * (this.down.middle - y[a]) - dy * (this.across.middle - x[a]);
    const reach = (side < 0 ? -BOW : BOW) * this.scale;
    return [(this.x(a) + this.x(b)) / 2 - dy * reach, (this.y(a) + this.y(b)) / 2 + dx * reach];
  }

  /**
   * Whether another edge of `a` sets out the same way, so that a straight line would cover it.
   * @param {number} a @param {number} b @param {boolean} level @param {boolean} upright
   */
  wraps(a, b, level, upright) {
    if (!level && !upright) return false;
    const { x, y } = this.drawing, [along, fixed] = level ? [x, y] : [y, x];
    return [a, b].some(end => neighboursOf(this.drawing, end).some(other =>
      fixed[other] === fixed[a] && (along[other] - along[a]) * (along[other] - along[b]) < 0));
  }

  /**
   * The point a share of the way along an edge.
   * @param {number} a @param {number} b @param {number} share
   */
  between(a, b, share) {
    const [ax, ay, cx, cy, bx, by] = this.curve(a, b), rest = 1 - share;
    if (cx === ax && cy === ay) return [ax * rest + bx * share, ay * rest + by * share];
    return [rest * rest * ax + 2 * rest * share * cx + share * share * bx,
      rest * rest * ay + 2 * rest * share * cy + share * share * by];
  }

  /**
   * The nearest node within reach of a point, or -1.
   * @param {number} x @param {number} y @param {number} reach
   */
  nodeAt(x, y, reach) {
    let nearest = -1;
    for (let node = 0; node < this.drawing.x.length; node++) {
      const distance = Math.hypot(this.x(node) - x, this.y(node) - y);
      if (distance < reach) [nearest, reach] = [node, distance];
    }
    return nearest;
  }
}
