// The picture at one moment, cut to what there is to see. SVG, PNG and TikZ are all made from it.
import { paintShapes } from 'canvas.js';
import { PAPER } from 'colours.js';
import { figure } from 'dom.js';
import { drawHostLegend } from 'legend.js';
import { graphName } from 'run.js';
import { textWidth } from 'shapes.js';

/**
 * @typedef {import('shapes.js').Shape} Shape
 * @typedef {import('shapes.js').Area} Area
 * @typedef {{node: number, name: string, x: number, y: number}} Place
 * @typedef {{title: string, shapes: Shape[], area: Area, places: Place[], hues: string[]}} Figure
 *   `places` are the nodes in sight, and `hues` what to call the robots' colours.
 */

const MARGIN = 6;
/** In pixels: 600 to the inch across a page's text. */
const LONGER_SIDE_OF_PNG = 4000;

/** @param {import('run.js').Run} run @param {number} round */
export const titleOf = ({ header }, round) =>
  `${header.algorithm} on ${graphName(header)}, round ${figure(round)}`;

/**
 * Points, each with the distance around it that the shape may reach.
 * @param {Shape} shape @returns {Generator<[number, number, number]>}
 */
function* outline(shape) {
  const rim = (shape.width || 0) / 2;
  if ('curves' in shape) {
    const { curves } = shape;
    for (let i = 0; i < curves.length; i += 2) yield [curves[i], curves[i + 1], rim];
  } else if ('centres' in shape) {
    const { centres, radius } = shape;
    for (let i = 0; i < centres.length; i += 2) yield [centres[i], centres[i + 1], radius + rim];
  } else if ('text' in shape) {
    const width = textWidth(shape.text, shape.size);
    const left = shape.x - width * (shape.align ? Number(shape.align === 'end') : 0.5);
    yield [left, shape.y, shape.size];
    yield [left + 1.2 * width, shape.y, shape.size];
  } else {
    const [x, y, width, height] = shape.box;
    yield [x, y, rim];
    yield [x + width, y + height, rim];
  }
}

/** @param {Shape[]} shapes @param {{width: number, height: number}} view @returns {Area} */
function areaOf(shapes, view) {
  let [left, top, right, bottom] = [view.width, view.height, 0, 0];
  for (const shape of shapes) {
    for (const [x, y, reach] of outline(shape)) {
      [left, top] = [Math.min(left, x - reach), Math.min(top, y - reach)];
      [right, bottom] = [Math.max(right, x + reach), Math.max(bottom, y + reach)];
    }
  }
  const [x, y] = [left, top].map(low => Math.max(0, Math.floor(low - MARGIN)));
  const width = Math.min(view.width, Math.ceil(right + MARGIN)) - x;
  const height = Math.min(view.height, Math.ceil(bottom + MARGIN)) - y;
  return width > 0 && height > 0 ? { x, y, width, height }
    : { x: 0, y: 0, width: view.width, height: view.height };
}

/** @param {import('stage.js').Stage} stage @returns {Figure} */
export function takeFigure({ painter, camera, player }) {
  player.clock.show();
  const shapes = painter.draw(player);
  const places = camera.drawing.names.flatMap((name, node) =>
    camera.sees(node) ? [{ node, name, x: camera.x(node), y: camera.y(node) }] : []);
  const { swarm } = player, area = areaOf(shapes, camera), legend = drawHostLegend(swarm, area);
  // A host goes by its number, since a guest chose its name.
  const hues = swarm.hueNames.map((name, hue) => swarm.byHost ? `host ${hue}` : `group ${name}`);
  return { title: titleOf(player.run, player.round), shapes: [...shapes, ...legend.shapes],
    area: { ...area, height: area.height + legend.height }, places, hues };
}

/** @param {Figure} figure @returns {Promise<Blob>} */
export async function toPng({ shapes, area }) {
  const scale = LONGER_SIDE_OF_PNG / Math.max(area.width, area.height);
  const canvas = Object.assign(document.createElement('canvas'),
    { width: Math.round(area.width * scale), height: Math.round(area.height * scale) });
  const context = canvas.getContext('2d');
  if (context) {
    context.fillStyle = PAPER;
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.setTransform(scale, 0, 0, scale, -area.x * scale, -area.y * scale);
    paintShapes(context, shapes);
  }
  const file = context && await new Promise(resolve => canvas.toBlob(resolve, 'image/png'));
  if (!file) throw new Error('This browser could not make so large a PNG. SVG prints as well.');
  return file;
}
