// The picture on the screen, and what the pointer does to it.
import { Camera } from 'camera.js';
import { counted, make } from 'dom.js';
import { Painter } from 'painter.js';
import { nodeRadius } from 'picture.js';
import { sizeOf } from 'size.js';

/** @typedef {import('player.js').Player} Player */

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
    this.painter = new Painter(this.camera, this.swarm);
    this.canvas = Object.assign(this.painter.top.canvas, { className: 'picture' });
    this.canvas.setAttribute('role', 'img');
    this.canvas.setAttribute('aria-label', 'The graph and the robots on it');
    this.tooltip = Object.assign(make('div', 'tooltip'), { hidden: true });
    host.prepend(this.canvas, this.tooltip);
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
    const { tokens, graves } = this.painter;
    const token = [...tokens].reverse().find(each =>
      Math.abs(each.x - x) <= each.width / 2 && Math.abs(each.y - y) <= each.height / 2);
    if (token) return token;
    const grave = graves.find(each => Math.hypot(each.x - x, each.y - y) <= each.radius);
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
    const grave = this.painter.graves.find(each => each.robot === robot);
    const others = (grave ? grave.count : this.swarm.robotsOn(node).length) - 1;
    const company = others > 0 ? ` and ${counted(others, 'other')}` : '';
    const who = robot ? `robot ${robot}${company}${grave ? ', lost here' : ''}` : 'free';
    tooltip.replaceChildren(make('b', '', this.swarm.run.nodeName(node)), ` · ${who}`);
    tooltip.style.left = `${event.offsetX + 14}px`;
    tooltip.style.top = `${event.offsetY + 14}px`;
  }

  render() {
    const { width, height } = sizeOf(this.canvas, this.player.clock);
    this.camera.resize(width, height);
    this.painter.paint(this.player, window.devicePixelRatio);
  }
}
