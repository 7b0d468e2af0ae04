// The picture on the screen, and what the pointer does to it.
import { Camera } from 'camera.js';
import { Layer } from 'canvas.js';
import { INK, PAPER } from 'colours.js';
import { changeDetector, counted, make } from 'dom.js';
import { drawGivenEdges, drawHolders, drawLabels, drawMarks, drawNodes, drawTerritories,
  nodeRadius } from 'picture.js';
import { drawActivity, drawChangingEdges, drawGraves, drawTrails, placeGraves } from 'scars.js';
import { download, toSvg } from 'shapes.js';
import { sizeOf } from 'size.js';
import { NOWHERE } from 'swarm.js';
import { drawTokens, placeTokens } from 'travellers.js';

/** @typedef {import('player.js').Player} Player @typedef {import('shapes.js').Shape} Shape */

const [ZOOM_STEP, CLICK_SLACK] = [1.5, 4];

export class Stage {
  /**
   * @param {HTMLElement} host The stage fills it.
   * @param {Player} player Its run must have a drawing.
   * @param {(target: {node: number, robot: number}, event: MouseEvent) => void} onClick
   *   The node is -1, and the robot 0, for none.
   */
  constructor(host, player, onClick = ({ robot }) => player.select(robot)) {
    const { header, isRewired } = player.run;
    this.player = player;
    this.swarm = player.swarm;
    this.onClick = onClick;
    this.camera = new Camera(/** @type {import('run.js').Drawing} */ (header.drawing), isRewired);
    /** Three layers, so that each is painted only when what it shows has changed. */
    this.graph = new Layer();
    this.held = new Layer(this.graph);
    this.robots = new Layer(this.held);
    this.canvas = Object.assign(this.robots.canvas, { className: 'picture' });
    this.canvas.setAttribute('role', 'img');
    this.canvas.setAttribute('aria-label', 'The graph and the robots on it');
    this.tooltip = Object.assign(make('div', 'tooltip'), { hidden: true });
    host.prepend(this.canvas, this.tooltip);
    /** @type {import('travellers.js').Token[]} */
    this.tokens = [];
    /** @type {import('scars.js').Grave[]} */
    this.graves = [];
    this.graphChanged = changeDetector();
    this.territoriesChanged = changeDetector();
    this.robotsChanged = changeDetector();
    this.listenToPointer();
  }

  dispose() {
    this.canvas.remove();
    this.tooltip.remove();
  }

  zoomIn() {
    this.moveCamera(() => this.camera.zoomBy(ZOOM_STEP));
  }

  zoomOut() {
    this.moveCamera(() => this.camera.zoomBy(1 / ZOOM_STEP));
  }

  fit() {
    this.moveCamera(() => this.camera.fit());
  }

  /** @param {() => void} move */
  moveCamera(move) {
    move();
    this.tooltip.hidden = true;
    this.player.refresh();
  }

  listenToPointer() {
    const { canvas, camera } = this;
    let dragged = 0, lastX = 0, lastY = 0;
    canvas.onpointerdown = event => {
      canvas.setPointerCapture(event.pointerId);
      [dragged, lastX, lastY] = [0, event.clientX, event.clientY];
    };
    canvas.onpointermove = event => {
      if (!canvas.hasPointerCapture(event.pointerId)) return this.hover(event);
      const dx = event.clientX - lastX, dy = event.clientY - lastY;
      [dragged, lastX, lastY] = [dragged + Math.hypot(dx, dy), event.clientX, event.clientY];
      this.moveCamera(() => camera.pan(dx, dy));
    };
    canvas.onpointerleave = () => this.tooltip.hidden = true;
    canvas.onclick = event => dragged < CLICK_SLACK && this.onClick(this.pick(event), event);
    canvas.addEventListener('wheel', event => {
      event.preventDefault();
      const factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002));
      this.moveCamera(() => camera.zoomBy(factor, event.offsetX, event.offsetY));
    }, { passive: false });
  }

  /**
   * The node and robot under the pointer: -1 and 0 for none.
   * @param {MouseEvent} event
   */
  pick({ offsetX: x, offsetY: y }) {
    const token = [...this.tokens].reverse().find(each =>
      Math.abs(each.x - x) <= each.width / 2 && Math.abs(each.y - y) <= each.height / 2);
    if (token) return token;
    const grave = this.graves.find(each => Math.hypot(each.x - x, each.y - y) <= each.radius);
    if (grave) return grave;
    const node = this.camera.nodeAt(x, y, nodeRadius(this.camera) + 6);
    return { node, robot: node < 0 ? 0 : this.swarm.robotsOn(node)[0] || 0 };
  }

  /** @param {MouseEvent} event */
  hover(event) {
    const { node, robot } = this.pick(event), { tooltip } = this;
    tooltip.hidden = node < 0;
    this.canvas.classList.toggle('over-robot', robot > 0);
    if (node < 0) return;
    const grave = this.graves.find(each => each.robot === robot);
    const others = (grave ? grave.count : this.swarm.robotsOn(node).length) - 1;
    const company = others > 0 ? ` and ${counted(others, 'other')}` : '';
    const who = robot ? `robot ${robot}${company}${grave ? ', lost here' : ''}` : 'free';
    tooltip.replaceChildren(make('b', '', this.swarm.run.nodeName(node)), ` · ${who}`);
    tooltip.style.left = `${event.offsetX + 14}px`;
    tooltip.style.top = `${event.offsetY + 14}px`;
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
      each.group === swarm.now.group[robot] && each.activity === swarm.adversity.activity[robot]);
    return token ? { ...token, radius: token.width / 2 }
      : { x: camera.x(node), y: camera.y(node), radius: nodeRadius(camera) };
  }

  /** @returns {Shape[]} */
  drawSelection() {
    const robot = this.player.selected;
    const spot = robot && robot <= this.swarm.frame.robots && this.spotOf(robot);
    if (!spot) return [];
    const ring = { radius: spot.radius + 6, centres: [spot.x, spot.y] };
    return [{ ...ring, stroke: PAPER, width: 5 },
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

  drawRobots() {
    const { camera, swarm } = this, { share } = this.player;
    this.tokens = placeTokens(camera, swarm, share);
    this.graves = placeGraves(camera, swarm);
    return [...drawMarks(camera, swarm, share), ...drawGraves(camera, this.graves, share),
      ...drawTokens(this.tokens), ...this.drawSelection()];
  }

  render() {
    const { camera, swarm, player } = this;
    const { width, height } = sizeOf(this.canvas, player.clock);
    camera.resize(width, height);
    const view = [camera.width, camera.height, camera.zoom, camera.centreX, camera.centreY,
      window.devicePixelRatio];
    if (this.graphChanged(...view, swarm.adversity.edges, camera.rewired && swarm.frame))
      this.graph.paint(this.drawGraph(), camera);
    if (this.territoriesChanged(...view, swarm.frame)) this.held.paint(this.drawHeld(), camera);
    if (this.robotsChanged(...view, swarm.frame, player.share, player.selected))
      this.robots.paint(this.drawRobots(), camera);
  }

  save() {
    const { camera } = this;
    const shapes = [...this.drawGraph(), ...this.drawHeld(), ...this.drawRobots()];
    download(toSvg(shapes, camera.width, camera.height), `round-${this.player.round}.svg`);
  }
}
