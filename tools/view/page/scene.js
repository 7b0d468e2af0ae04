// What is on the screen for some runs of one input: a lane each, one timeline, and the details.
import { Details } from 'details.js';
import { byId, inputById } from 'dom.js';
import { openExport } from 'export.js';
import { Lane } from 'lane.js';
import { showPanel } from 'panels.js';
import { Transport } from 'transport.js';

export class Scene {
  /**
   * @param {import('clock.js').Clock} clock It has no run yet.
   * @param {import('run.js').Run[]} runs Each has a frame.
   * @param {import('toolbox.js').Toolbox} toolbox
   * @param {boolean} still Whether it only shows where a run would start.
   */
  constructor(clock, runs, toolbox, still) {
    this.clock = clock;
    this.runs = runs;
    this.lanes = runs.map(run => {
      const player = clock.add(run);
      return new Lane(player, target => {
        if (toolbox.click(target)) return;
        player.select(target.robot);
        if (target.robot) showPanel('details', true);
      });
    });
    /** The lane that the details and the picture's buttons are for. */
    this.focused = this.lanes[0];
    this.transport = new Transport(clock);
    this.details = still ? null : new Details(this.focused.player);

    const [{ header }] = runs;
    toolbox.names = header.drawing ? header.drawing.names : [];
    byId('lanes').replaceChildren(...this.lanes.map(lane => lane.element));
    for (const lane of this.lanes)
      lane.element.onpointerdown = lane.name.onclick = () => this.focus(lane);
    byId('zoom-in').onclick = () => this.stages.forEach(stage => stage.zoomIn());
    byId('zoom-out').onclick = () => this.stages.forEach(stage => stage.zoomOut());
    byId('fit').onclick = () => this.stages.forEach(stage => stage.fit());
    byId('save-picture').onclick = () => this.focused.stage && openExport(this.focused.stage);
    byId('by-host').onchange = () => clock.refresh();
    byId('trail-symbol').hidden = !header.adversary.changes;
    document.body.className = [still && 'still', runs.length > 1 && 'comparing',
      !header.drawing && 'no-picture'].filter(Boolean).join(' ');
  }

  get stages() {
    return this.lanes.flatMap(lane => lane.stage || []);
  }

  /** @param {Lane} lane */
  focus(lane) {
    if (lane === this.focused) return;
    this.focused = lane;
    this.details = new Details(lane.player, this.details?.open);
    this.clock.refresh();
  }

  /**
   * Ends the scene before, and keeps its zoom if the graph is drawn the same.
   * @param {Scene} before
   */
  succeed(before) {
    const [old] = before.stages, places = (/** @type {typeof old} */ { camera: { drawing } }) =>
      `${drawing.x} ${drawing.y}`;
    for (const stage of this.stages)
      if (old && places(old) === places(stage)) stage.camera.adopt(old.camera);
    before.stages.forEach(stage => stage.dispose());
    before.clock.stop();
  }

  render() {
    for (const { swarm, run } of this.clock.players)
      swarm.byHost = run.hosts.areKnown && inputById('by-host').checked;
    byId('lanes').classList.toggle('by-host', this.focused.player.swarm.byHost);
    this.transport.render();
    this.lanes.forEach(lane => lane.render(lane === this.focused));
    if (this.details) this.details.render();
  }
}
