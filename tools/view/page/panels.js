// The panels on either side of the picture, and their buttons in the heading.
import { byId } from 'dom.js';

/** Here two panels would leave the picture too little room, so one makes way for the other. */
const narrow = window.matchMedia('(min-width: 721px) and (max-width: 1250px)');
const PANELS = ['setup', 'details'];

/** @param {string} id @param {boolean} shown */
export function showPanel(id, shown) {
  byId(id).hidden = !shown;
  byId(`${id}-toggle`).setAttribute('aria-pressed', String(shown));
  if (shown && narrow.matches)
    PANELS.filter(other => other !== id).forEach(other => showPanel(other, false));
}

/** The details, unless they would take the set-up's place. */
export const offerDetails = () => showPanel('details', !narrow.matches || byId('setup').hidden);

/** @param {() => void} onChange */
export function listenToPanels(onChange) {
  narrow.onchange = () => showPanel('setup', !byId('setup').hidden);
  for (const id of PANELS) {
    byId(`${id}-toggle`).onclick = () => {
      showPanel(id, byId(id).hidden);
      onChange();
    };
  }
}
