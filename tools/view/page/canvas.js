// Paints shapes on a canvas. Rectangles cost far less than paths, so it uses them where it can.
import { PAPER } from 'colours.js';
import { FONT, HALO_WIDTH } from 'shapes.js';

/**
 * @typedef {import('shapes.js').Style} Style
 * @typedef {import('shapes.js').Curves} Curves
 * @typedef {import('shapes.js').Discs} Discs
 * @typedef {import('shapes.js').Label} Label
 * @typedef {import('shapes.js').Shape} Shape
 */

/** Under this radius a square passes for a disc. */
const SPECK = 3;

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
  const { centres, radius, fill } = shape;
  const asSquares = radius < SPECK && fill && !shape.stroke, half = radius * 0.85;
  for (let i = 0; i < centres.length; i += 2) {
    if (asSquares) {
      context.fillRect(centres[i] - half, centres[i + 1] - half, 2 * half, 2 * half);
    } else {
      context.arc(centres[i], centres[i + 1], radius, 0, 2 * Math.PI);
      finishPath(context, shape);
    }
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

/** @param {HTMLElement} element A canvas. @param {Shape[]} shapes */
export function paint(element, shapes) {
  const canvas = /** @type {HTMLCanvasElement} */ (element), ratio = window.devicePixelRatio;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(n => Math.round(n * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.resetTransform();
  context.clearRect(0, 0, width, height);
  context.scale(ratio, ratio);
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
