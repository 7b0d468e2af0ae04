// Any text, as LaTeX that pdflatex sets with no package, in whatever encoding a paper has.
import { shorten } from 'shapes.js';

const LONGEST_COMMENT = 200;

/** @param {string} list Pairs, each a character and then its LaTeX. */
const table = list =>
  new Map(list.trim().split(/\s+/).map(pair => [pair[0], pair.slice(1)]));

const GREEK = `αalpha βbeta γgamma δdelta εepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu
  ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda
  ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega`;

/** The empty braces keep TeX from joining two characters into a third. */
const SPELLINGS = new Map([
  ...table(String.raw`#\# %\% &\& _\_ --{} ,,{} ''{} ß{\ss} æ{\ae} Æ{\AE} œ{\oe} Œ{\OE} ø{\o}
    Ø{\O} ł{\l} Ł{\L} ı{\i} …{\dots} –--{} —---{} ’'{} ×$\times$ ·$\cdot$ →$\to$`),
  ...[...table(GREEK)].map(([letter, name]) => /** @type {const} */ ([letter, `$\\${name}$`])),
]);

/** By combining mark. */
const ACCENTS = table('\u0300` \u0301\' \u0302^ \u0303~ \u0304= \u0306u \u0307. \u0308" \u030ar ' +
  '\u030bH \u030cv \u0323d \u0327c');

/** Only the typewriter face has these where ASCII does. */
const TYPED = /[\\{}$^~<>|"`]/;

/** @param {string} character */
function spell(character) {
  const code = character.codePointAt(0) || 0, known = SPELLINGS.get(character);
  if (known) return known;
  if (TYPED.test(character)) return `\\texttt{\\char${code}}`;
  if (/[ -~]/.test(character)) return character;
  const [letter, mark, more] = character.normalize('NFD');
  if (/[a-z]/i.test(letter) && ACCENTS.has(mark) && !more)
    return `\\${ACCENTS.get(mark)}{${letter}}`;
  return `[U+${code.toString(16).toUpperCase().padStart(4, '0')}]`;
}

/**
 * A character that LaTeX's own fonts lack becomes its code, such as [U+6771].
 * @param {string} text
 */
export const toTex = text => [...text.normalize('NFC')].map(spell).join('');

/** @param {string} text */
export const toComment = text => `% ${shorten(text, LONGEST_COMMENT).replace(/\p{C}/gu, ' ')}`;
