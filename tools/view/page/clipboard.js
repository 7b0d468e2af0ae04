// Copying, by selecting: a page on plain HTTP is given no clipboard of its own.
import { button } from 'dom.js';

const COPIED_MILLISECONDS = 1500;

/** @param {HTMLElement} source Its text is copied. */
export function copyButton(source) {
  const copier = button('copy', 'Copy', () => {
    window.getSelection()?.selectAllChildren(source);
    copier.textContent = document.execCommand('copy') ? 'Copied' : 'Press Ctrl-C';
    setTimeout(() => copier.textContent = 'Copy', COPIED_MILLISECONDS);
  });
  return copier;
}
