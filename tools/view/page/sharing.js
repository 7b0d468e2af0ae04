// The dialog that shows the address which only watches, large enough for a class to read.
import { copyButton } from 'clipboard.js';
import { button, make } from 'dom.js';

const ONLY_HERE = 'It works on this machine only. For others, serve the page with ' +
  '--listen 0.0.0.0:PORT --insecure, and name this machine with --advertise.';

/** @param {import('server.js').Watching} watching */
export function openSharing({ address, isLocal }) {
  const dialog = Object.assign(document.createElement('dialog'), { id: 'sharing' });
  const code = make('code', '', address);
  dialog.setAttribute('aria-label', 'An address for watchers');
  dialog.append(make('h2', '', 'Let others watch'), code,
    make('p', '', 'Whoever opens this sees the run and may save its record, but cannot steer.'),
    make('p', 'hint', isLocal ? ONLY_HERE : ''),
    make('div', 'actions', copyButton(code), button('close', 'Close', () => dialog.close())));
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
}
