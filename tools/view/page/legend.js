// What the colours stand for: the largest groups or the hosts, and how many robots each has.
import { INK, PAPER, groupColour } from 'colours.js';
import { changeDetector, figure, make, swatch } from 'dom.js';
import { shorten, textWidth } from 'shapes.js';

const GROUPS_LISTED = 7;
/** In a figure: a line's height, its letters, the margin, and the most characters of a name. */
const [LINE, TEXT, MARGIN, LONGEST_NAME] = [20, 12, 8, 28];

/**
 * The hosts' colours, for a figure or a video, which has no page around it. Groups need none.
 * @param {import('swarm.js').Swarm} swarm @param {import('shapes.js').Area} above The picture.
 * @returns {{shapes: import('shapes.js').Shape[], height: number}}
 */
export function drawHostLegend({ byHost, run: { hosts } }, above) {
  if (!byHost) return { shapes: [], height: 0 };
  const used = new Set([...hosts.history.values()].flat().map(({ host }) => host));
  const left = above.x + MARGIN, top = above.y + above.height;
  let x = left, y = top + MARGIN + LINE / 2;
  const entries = [...used].sort((a, b) => a - b).flatMap(host => {
    const text = shorten(hosts.names[host], LONGEST_NAME), width = 14 + 1.2 * textWidth(text, TEXT);
    if (x > left && x + width > above.x + above.width) [x, y] = [left, y + LINE];
    const start = x;
    x += width + MARGIN;
    return [{ name: 'host-colour', fill: groupColour(host), radius: 5, centres: [start + 5, y] },
      { name: 'host', text, x: start + 14, y, size: TEXT, fill: INK,
        align: /** @type {const} */ ('start') }];
  });
  const height = y + LINE / 2 + MARGIN - top;
  /** @type {import('shapes.js').Box} It hides what a close look has put beyond the picture. */
  const box = { name: 'legend', fill: PAPER, box: [above.x, top, above.width, height], corner: 0 };
  return { height, shapes: [box, ...entries] };
}

export class Legend {
  /** @param {HTMLElement} element @param {import('player.js').Player} player */
  constructor(element, player) {
    this.element = element;
    this.swarm = player.swarm;
    this.changed = changeDetector();
  }

  render() {
    const { swarm } = this;
    if (!this.changed(swarm.frame, swarm.huesEdition)) return;
    const field = swarm.byHost ? { name: 'host' }
      : swarm.run.header.fields.find(each => each.isGroup);
    const sizes = swarm.countHues();
    const groups = [...sizes.keys()].filter(group => group && sizes[group]);
    const listed = groups.sort((a, b) => sizes[b] - sizes[a]).slice(0, GROUPS_LISTED);
    const entries = listed.sort((a, b) => a - b).map(group => make('span', 'group',
      swatch(groupColour(group)), make('bdi', '', shorten(swarm.hueNames[group], LONGEST_NAME)),
      make('small', '', ` (${figure(sizes[group])})`)));
    if (groups.length > listed.length)
      entries.push(make('small', '', `and ${figure(groups.length - listed.length)} more`));
    if (field && entries.length) entries.unshift(make('b', '', field.name));
    this.element.replaceChildren(...entries);
  }
}
