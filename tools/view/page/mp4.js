// An MP4 file (ISO/IEC 14496-12) of one H.264 track, whose frames are evenly spaced and in order.

/**
 * @typedef {{bytes: Uint8Array, isKey: boolean}} Sample
 * @typedef {{width: number, height: number, rate: number, setup: Uint8Array, colours: number[],
 *   samples: Sample[]}} Track
 *   `setup` is the decoder's configuration record, and `colours` the body of a colr box.
 */

/** Units of the file's clock in one frame. */
const TICKS = 1000;

/** @type {(...values: number[]) => number[]} */
export const shorts = (...values) => values.flatMap(value => [value >>> 8 & 0xff, value & 0xff]);
/** @type {(...values: number[]) => number[]} */
const longs = (...values) => values.flatMap(value => shorts(value >>> 16, value));
/** @param {string} text */
const ascii = text => [...new TextEncoder().encode(text)];
/** @param {number} count */
const zeros = count => new Array(count).fill(0);

/** @param {string} type @param {number[][]} contents */
function box(type, ...contents) {
  const body = contents.flat();
  return [...longs(8 + body.length), ...ascii(type), ...body];
}

const ONE = 0x10000, UNTRANSFORMED = longs(ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000);

/** @param {Track} track */
function describeCodec({ width, height, setup, colours }) {
  const [dotsPerInch, depth] = [72 * ONE, 24];
  return box('avc1', zeros(6), shorts(1), zeros(16), shorts(width, height),
    longs(dotsPerInch, dotsPerInch, 0), shorts(1), zeros(32), shorts(depth, 0xffff),
    box('avcC', [...setup]), box('colr', ascii('nclx'), colours));
}

/**
 * All the samples are one chunk. Here and below, a box's first long is its version and flags.
 * @param {Track} track @param {number} offset The chunk's, in the file.
 */
function listSamples(track, offset) {
  const { samples } = track, count = samples.length;
  const keys = samples.flatMap(({ isKey }, index) => isKey ? [index + 1] : []);
  return box('stbl',
    box('stsd', longs(0, 1), describeCodec(track)),
    box('stts', longs(0, 1, count, TICKS)),
    box('stss', longs(0, keys.length, ...keys)),
    box('stsc', longs(0, 1, 1, count, 1)),
    box('stsz', longs(0, 0, count), samples.flatMap(({ bytes }) => longs(bytes.length))),
    box('stco', longs(0, 1, offset)));
}

/** @param {Track} track @param {number} offset Of the first sample. */
function describeMovie(track, offset) {
  const duration = track.samples.length * TICKS;
  const times = longs(0, 0, 0, track.rate * TICKS, duration);
  const [enabledInMovie, selfContained, noLanguage] = [3, 1, 0x55c4];
  return box('moov',
    box('mvhd', times, longs(ONE), shorts(0x100), zeros(10), UNTRANSFORMED, zeros(24), longs(2)),
    box('trak',
      box('tkhd', longs(enabledInMovie, 0, 0, 1, 0, duration), zeros(16), UNTRANSFORMED,
        longs(track.width * ONE, track.height * ONE)),
      box('mdia',
        box('mdhd', times, shorts(noLanguage, 0)),
        box('hdlr', longs(0, 0), ascii('vide'), zeros(13)),
        box('minf',
          box('vmhd', longs(1, 0, 0)),
          box('dinf', box('dref', longs(0, 1), box('url ', longs(selfContained)))),
          listSamples(track, offset)))));
}

/**
 * The index comes before the frames, so that a player can start before it has them all.
 * @param {Track} track
 */
export function toMp4(track) {
  const frames = new Blob(track.samples.map(({ bytes }) => bytes));
  /** @param {number} offset */
  const start = offset => [...box('ftyp', ascii('isom'), longs(0x200), ascii('isomiso2avc1mp41')),
    ...describeMovie(track, offset), ...longs(8 + frames.size), ...ascii('mdat')];
  return new Blob([Uint8Array.from(start(start(0).length)), frames], { type: 'video/mp4' });
}
