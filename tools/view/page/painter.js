// The whole picture of a swarm through a camera: as shapes for a figure, or painted on a canvas.
import { Layer } from 'canvas.js';
import { INK, PAPER } from 'colours.js';
import { changeDetector } from 'dom.js';
import { drawGivenEdges, drawHolders, drawLabels, drawMarks, drawNodes, drawTerritories,
  nodeRadius } from 'picture.js';
import { drawActivity, drawChangingEdges, drawGraves, drawTrails, placeGraves } from 'scars.js';
import { NOWHERE } from 'swarm.js';
import { drawTokens, placeTokens } from 'travellers.js';

/**
 * @typedef {import('shapes.js').Shape} Shape
 * @typedef {{share: number, selected: number}} Moment
 *   How much of the swarm's frame has been walked, and the chosen robot or 0.
 */

export class Painter {
  /** @param {import('camera.js').Camera} camera @param {import('swarm.js').Swarm} swarm */
  constructor(camera, swarm) {
    this.camera = camera;
    this.swarm = swarm;
    /** @type {import('travellers.js').Token[]} */
    this.tokens = [];
    /** @type {import('scars.js').Grave[]} */
    this.graves = [];
    /** Three layers, so that each is painted only when what it shows has changed. */
    this.graph = new Layer();
    this.held = new Layer(this.graph);
    this.top = new Layer(this.held);
    this.graphChanged = changeDetector();
    this.heldChanged = changeDetector();
    this.topChanged = changeDetector();
  }

  /**
   * The disc, token or grave that stands for a robot, if any does.
   * @param {number} robot
   */
  spotOf(robot) {
    const { camera, swarm } = this, node = swarm.now.node[robot];
    const loss = swarm.run.lossOf.get(robot);
    if (node === NOWHERE) return loss && this.graves.find(each => each.node === loss.node);
    const token = !swarm.isAtHome(robot) && this.tokens.find(each => each.node === node &&
      each.hue === swarm.hues[robot] && each.activity === swarm.adversity.activity[robot]);
    return token ? { ...token, radius: token.width / 2 }
      : { x: camera.x(node), y: camera.y(node), radius: nodeRadius(camera) };
  }

  /** @param {number} robot @returns {Shape[]} */
  drawSelection(robot) {
    const spot = robot && robot <= this.swarm.frame.robots && this.spotOf(robot);
    if (!spot) return [];
    const ring = { radius: spot.radius + 6, centres: [spot.x, spot.y] };
    return [{ ...ring, name: 'chosen-halo', stroke: PAPER, width: 5 },
      { ...ring, name: 'chosen', stroke: INK, width: 2.2 }];
  }

  drawGraph() {
    const { camera, swarm } = this, { edges } = swarm.adversity;
    return [...(edges ? drawChangingEdges(camera, swarm, edges) : drawGivenEdges(camera)),
      drawNodes(camera)];
  }

  drawHeld() {
    const { camera, swarm } = this;
    const between = [...drawTrails(camera, swarm), ...drawActivity(camera, swarm)];
    return [...drawTerritories(camera, swarm, between), ...drawHolders(camera, swarm),
      ...drawLabels(camera, swarm.adversity.wiring)];
  }

  /** @param {Moment} moment */
  drawRobots({ share, selected }) {
    const { camera, swarm } = this;
    this.tokens = placeTokens(camera, swarm, share);
    this.graves = placeGraves(camera, swarm);
    return [...drawMarks(camera, swarm, share), ...drawGraves(camera, this.graves, share),
      ...drawTokens(this.tokens), ...this.drawSelection(selected)];
  }

  /** @param {Moment} moment @returns {Shape[]} */
  draw(moment) {
    return [...this.drawGraph(), ...this.drawHeld(), ...this.drawRobots(moment)];
  }

  /**
   * Brings the top layer up to date.
   * @param {Moment} moment @param {number} scale The canvas's pixels for one of the camera's.
   */
  paint(moment, scale) {
    const { camera, swarm } = this;
    const view = [camera.width, camera.height, camera.zoom, camera.centreX, camera.centreY, scale];
    if (this.graphChanged(...view, swarm.adversity.edges, camera.rewired && swarm.frame))
      this.graph.paint(this.drawGraph(), camera, scale);
    if (this.heldChanged(...view, swarm.frame, swarm.huesEdition))
      this.held.paint(this.drawHeld(), camera, scale);
    if (this.topChanged(...view, swarm.frame, swarm.huesEdition, moment.share, moment.selected))
      this.top.paint(this.drawRobots(moment), camera, scale);
  }
}
