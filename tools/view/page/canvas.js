// Paints shapes on a canvas.
import { PAPER } from 'colours.js';
import { Raster } from 'raster.js';
import { FONT, HALO_WIDTH, countParts } from 'shapes.js';

/**
 * @typedef {import('shapes.js').Style} Style
 * @typedef {import('shapes.js').Curves} Curves
 * @typedef {import('shapes.js').Discs} Discs
 * @typedef {import('shapes.js').Label} Label
 * @typedef {import('shapes.js').Shape} Shape
 */

/** From this many parts on, a layer is plotted into pixels. */
const CROWD = 1000;

/** @param {CanvasRenderingContext2D} context @param {Style} style */
function finishPath(context, { fill, stroke }) {
  if (fill) context.fill();
  if (stroke) context.stroke();
  context.beginPath();
}

/** @param {CanvasRenderingContext2D} context @param {Curves} shape */
function paintCurves(context, { curves, stroke = PAPER, width = 1, dash }) {
  context.fillStyle = stroke;
  if (dash) context.setLineDash([dash]);
  for (let i = 0; i < curves.length; i += 6) {
    const x = curves[i], y = curves[i + 1], endX = curves[i + 4], endY = curves[i + 5];
    const straight = x === curves[i + 2] && y === curves[i + 3], bar = straight && !dash;
    // A rectangle costs far less than a path.
    if (bar && x === endX) context.fillRect(x - width / 2, y, width, endY - y);
    else if (bar && y === endY) context.fillRect(x, y - width / 2, endX - x, width);
    else {
      context.moveTo(x, y);
      if (straight) context.lineTo(endX, endY);
      else context.quadraticCurveTo(curves[i + 2], curves[i + 3], endX, endY);
      finishPath(context, { stroke }); // Many small paths are quicker than one large one.
    }
  }
  if (dash) context.setLineDash([]);
}

/** @param {CanvasRenderingContext2D} context @param {Discs} shape */
function paintDiscs(context, shape) {
  const { centres, radius } = shape;
  for (let i = 0; i < centres.length; i += 2) {
    context.arc(centres[i], centres[i + 1], radius, 0, 2 * Math.PI);
    finishPath(context, shape);
  }
}

/** @param {CanvasRenderingContext2D} context @param {Label} label */
function paintLabel(context, { text, x, y, size, bold, align, halo }) {
  context.font = `${bold ? 'bold ' : ''}${size}px ${FONT}`;
  context.textAlign = align || 'center';
  context.strokeStyle = PAPER;
  context.lineWidth = HALO_WIDTH;
  if (halo) context.strokeText(text, x, y + 0.35 * size);
  context.fillText(text, x, y + 0.35 * size);
}

/** @param {CanvasRenderingContext2D} context @param {Shape[]} shapes */
export function paintShapes(context, shapes) {
  context.lineJoin = 'round';
  for (const shape of shapes) {
    context.fillStyle = shape.fill || PAPER;
    context.strokeStyle = shape.stroke || PAPER;
    context.lineWidth = shape.width || 1;
    if ('curves' in shape) paintCurves(context, shape);
    else if ('centres' in shape) paintDiscs(context, shape);
    else if ('text' in shape) paintLabel(context, shape);
    else {
      context.roundRect(...shape.box, shape.corner);
      finishPath(context, shape);
    }
  }
}

/**
 * An opaque canvas that starts as a copy of the layer below it. Only the top one is on the page:
 * with no GPU, the browser would spend longer on blending a stack than on painting it.
 */
export class Layer {
  /** @param {Layer?} below It has the same size, and is painted first. */
  constructor(below = null, element = document.createElement('canvas')) {
    this.below = below;
    this.canvas = element;
    this.context = /** @type {CanvasRenderingContext2D} */ (
      element.getContext('2d', { alpha: false }));
    /** @type {ImageData?} What is painted here, once a crowd above has needed it. */
    this.image = null;
    /** @type {Raster?} */
    this.raster = null;
  }

  /**
   * @param {Shape[]} shapes @param {{width: number, height: number}} size In the shapes' pixels.
   * @param {number} scale The canvas's pixels for one of those.
   */
  paint(shapes, size, scale = window.devicePixelRatio) {
    const { canvas, context, below } = this;
    const [width, height] = [size.width, size.height].map(n => Math.max(1, Math.round(n * scale)));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    this.image = null;
    context.resetTransform();
    context.fillStyle = PAPER;

    const other = shapes.findIndex(shape => !Raster.takes(shape));
    const plain = other < 0 ? shapes : shapes.slice(0, other), crowded = countParts(plain) >= CROWD;
    if (crowded) this.plot(plain.filter(Raster.takes), scale);
    else if (below) context.drawImage(below.canvas, 0, 0);
    else context.fillRect(0, 0, width, height);
    context.scale(scale, scale);
    paintShapes(context, crowded ? shapes.slice(plain.length) : shapes);
  }

  /** @param {(Curves | Discs)[]} shapes @param {number} scale */
  plot(shapes, scale) {
    const { below, canvas: { width, height } } = this;
    let { raster } = this;
    if (!raster || raster.width !== width || raster.height !== height || raster.scale !== scale)
      raster = this.raster = new Raster(width, height, scale);
    if (below && !below.image) below.image = below.context.getImageData(0, 0, width, height);
    raster.reset(below && below.image);
    for (const shape of shapes) raster.plot(shape);
    this.context.putImageData(raster.image, 0, 0);
  }
}
