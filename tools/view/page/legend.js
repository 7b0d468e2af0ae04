// The largest groups, and how many robots each has.
import { groupColour } from 'colours.js';
import { changeDetector, figure, make, swatch } from 'dom.js';

const GROUPS_LISTED = 7;

export class Legend {
  /** @param {HTMLElement} element @param {import('player.js').Player} player */
  constructor(element, player) {
    this.element = element;
    this.swarm = player.swarm;
    this.changed = changeDetector();
  }

  render() {
    const { swarm } = this, { frame, now } = swarm;
    if (!this.changed(frame)) return;
    const field = swarm.run.header.fields.find(each => each.isGroup);
    const sizes = swarm.groups.map(() => 0);
    for (let robot = 1; robot <= frame.robots; robot++) sizes[now.group[robot]]++;
    const groups = [...sizes.keys()].filter(group => group && sizes[group]);
    const listed = groups.sort((a, b) => sizes[b] - sizes[a]).slice(0, GROUPS_LISTED);
    const entries = listed.sort((a, b) => a - b).map(group => make('span', 'group',
      swatch(groupColour(group)), swarm.groups[group],
      make('small', '', ` (${figure(sizes[group])})`)));
    if (groups.length > listed.length)
      entries.push(make('small', '', `and ${figure(groups.length - listed.length)} more`));
    if (field && entries.length) entries.unshift(make('b', '', field.name));
    this.element.replaceChildren(...entries);
  }
}
