// A stretch of rounds as a video. Each frame is painted and encoded in its own time, and stamped
// with the time at which it plays, so a slow machine makes the same video as a fast one.
/* global VideoEncoder, VideoFrame */
import { Layer } from 'canvas.js';
import { INK, PAPER } from 'colours.js';
import { titleOf } from 'figure.js';
import { drawHostLegend } from 'legend.js';
import { shorts, toMp4 } from 'mp4.js';
import { Painter } from 'painter.js';

/** @typedef {{first: number, last: number, seconds: number}} Stretch Rounds, and their time. */

const [RATE, KEY_FRAME_EVERY] = [30, 60];
const [WIDEST, TALLEST, BITS_A_SECOND] = [1920, 1080, 10e6];
/** H.264's constrained baseline, at level 4: every player has it, and it reorders no frames. */
const CODEC = 'avc1.42e028';
/** The last round stands for this many frames, or for a quarter of a short video. */
const FRAMES_HELD = 15;
const CAPTION_HEIGHT = 30;

/** Why this page cannot make a video, or ''. */
export async function lackOfVideo() {
  if (!window.isSecureContext) {
    return 'Browsers encode video only for a page at localhost, over HTTPS or in a file. ' +
      'Open the run in one of those ways.';
  }
  const wish = { codec: CODEC, width: WIDEST, height: TALLEST };
  const able = 'VideoEncoder' in window && (await VideoEncoder.isConfigSupported(wish)).supported;
  return able ? '' : 'This browser has no H.264 encoder for web pages. Chrome and Chromium have.';
}

/**
 * In the numbers of ITU-T H.273. Players guess wrongly at the colours of a video that names none.
 * @param {VideoColorSpaceInit} space
 */
function describeColours({ primaries, transfer, matrix, fullRange }) {
  /** @type {Record<string, number>} */
  const codes = { 'bt709': 1, 'bt470bg': 5, 'smpte170m': 6, 'iec61966-2-1': 13 }, unknown = 2;
  return [...shorts(...[primaries, transfer, matrix].map(name => codes[name || ''] || unknown)),
    fullRange ? 0x80 : 0];
}

class Encoder {
  /** @param {number} width @param {number} height */
  constructor(width, height) {
    /** @type {import('mp4.js').Track} */
    this.track = { width, height, rate: RATE, setup: new Uint8Array(), colours: [], samples: [] };
    this.count = 0;
    this.failure = '';
    this.wake = () => {};
    this.codec = new VideoEncoder({
      output: (chunk, { decoderConfig } = {}) => this.keep(chunk, decoderConfig),
      error: ({ message }) => {
        this.failure = `The browser's video encoder failed: ${message}`;
        this.wake();
      },
    });
    this.codec.ondequeue = () => this.wake();
    this.codec.configure({ codec: CODEC, width, height, framerate: RATE, bitrate: BITS_A_SECOND,
      latencyMode: 'quality' });
  }

  /** @param {EncodedVideoChunk} chunk @param {VideoDecoderConfig} [config] */
  keep(chunk, config) {
    const { track } = this, bytes = new Uint8Array(chunk.byteLength);
    chunk.copyTo(bytes);
    track.samples.push({ bytes, isKey: chunk.type === 'key' });
    if (!config || !config.description) return;
    track.setup = new Uint8Array(config.description);
    track.colours = describeColours(config.colorSpace || {});
  }

  /**
   * Waits until the encoder has taken the frame, which gives the page its turn too.
   * @param {HTMLCanvasElement} canvas
   */
  async add(canvas) {
    const microseconds = 1e6 / RATE, keyFrame = this.count % KEY_FRAME_EVERY === 0;
    const frame = new VideoFrame(canvas,
      { timestamp: Math.round(this.count++ * microseconds), duration: Math.round(microseconds) });
    this.codec.encode(frame, { keyFrame });
    frame.close();
    while (this.codec.encodeQueueSize && !this.failure)
      await new Promise(resolve => this.wake = () => resolve(null));
    if (this.failure) throw new Error(this.failure);
  }

  async finish() {
    await this.codec.flush();
    if (this.track.samples.length !== this.count)
      throw new Error("The browser's video encoder dropped frames.");
    return toMp4(this.track);
  }

  close() {
    if (this.codec.state !== 'closed') this.codec.close();
  }
}

/**
 * @param {string} text @param {{width: number, height: number}} picture The caption is below it.
 * @returns {import('shapes.js').Shape[]}
 */
const drawCaption = (text, picture) => [
  { fill: PAPER, box: [0, picture.height - 1, picture.width + 1, 2 * CAPTION_HEIGHT], corner: 0 },
  { text, x: 14, y: picture.height + CAPTION_HEIGHT / 2, size: 15, fill: INK, align: 'start' }];

/**
 * As on the page, rounds in which every robot sleeps take no time.
 * @param {import('stage.js').Stage} stage @param {Stretch} stretch
 * @param {(share: number) => void} onProgress @param {AbortSignal} signal
 * @returns {Promise<Blob?>} Null if it was cancelled.
 */
export async function toVideo(stage, { first, last, seconds }, onProgress, signal) {
  const { run, swarm, selected } = stage.player, camera = stage.camera.copy();
  const painter = new Painter(camera, swarm), film = new Layer(painter.top);
  const captioned = { x: 0, y: 0, width: camera.width, height: camera.height + CAPTION_HEIGHT };
  const legend = drawHostLegend(swarm, captioned);
  const whole = { width: captioned.width, height: captioned.height + legend.height };
  const scale = Math.min(WIDEST / whole.width, TALLEST / whole.height);
  // H.264 has one colour for each two pixels by two.
  const [width, height] = [whole.width, whole.height].map(side => Math.round(side * scale) & ~1);
  const count = Math.round(seconds * RATE), start = run.frameAt(first), end = run.frameAt(last);
  const moving = count - Math.min(FRAMES_HELD, Math.ceil(count / 4));
  const encoder = new Encoder(width, height);
  try {
    for (let index = 0; index < count && !signal.aborted; index++) {
      const position = start + (end - start) * Math.min(1, index / moving);
      swarm.seek(Math.ceil(position));
      painter.paint({ share: position - swarm.now.frame + 1, selected }, scale);
      const round = index < moving ? Math.max(first, swarm.frame.round) : last;
      film.paint([...drawCaption(titleOf(run, round), camera), ...legend.shapes],
        { width: width / scale, height: height / scale }, scale);
      await encoder.add(film.canvas);
      onProgress((index + 1) / count);
    }
    const file = signal.aborted ? null : await encoder.finish();
    return signal.aborted ? null : file;
  } finally {
    encoder.close();
    stage.player.refresh();
  }
}
