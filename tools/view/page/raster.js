// Plots a crowd of small shapes straight into pixels. With no GPU, a canvas spends longer on
// setting up each shape than this does on drawing it.

/**
 * @typedef {import('shapes.js').Curves} Curves
 * @typedef {import('shapes.js').Discs} Discs
 * @typedef {{radius: number, pixel: number, stamps: Map<number, Int32Array>}} Pen A round one.
 */

const PIECES_OF_A_CURVE = 12;
/** Positions are rounded to a quarter of a pixel, so that many strokes are alike. */
const FINE = 4;
/** A stroke is kept as a stamp if it is shorter than this, in quarters of a pixel. */
const STAMP_SPAN = 256;
const MOST_STAMPED_PIXELS = 2e6;

/** @param {string} colour As #rrggbb. @returns {number} Its red, green and blue bytes in memory. */
const toPixel = colour => new Int32Array(Uint8Array.from([1, 3, 5, 0],
  at => at ? parseInt(colour.slice(at, at + 2), 16) : 0xff).buffer)[0];

/** Two of a pixel's four bytes, with room between them for a product. */
const EVEN = 0xff00ff;

export class Raster {
  /**
   * @param {number} width @param {number} height
   * @param {number} scale Its pixels for one of a shape's.
   */
  constructor(width, height, scale) {
    this.width = width;
    this.height = height;
    this.scale = scale;
    this.image = new ImageData(width, height);
    this.pixels = new Int32Array(this.image.data.buffer);
    /** @type {Map<number, Map<number, Int32Array>>} Traces, by radius and course. */
    this.stamps = new Map();
    this.stampedPixels = 0;
    /** Room for the longest trace so far. */
    this.traced = new Int32Array(0);
  }

  /** @param {ImageData?} ground Opaque, and of the same size; or else white. */
  reset(ground) {
    if (ground) this.image.data.set(ground.data);
    else this.pixels.fill(-1);
    if (this.stampedPixels < MOST_STAMPED_PIXELS) return;
    this.stamps.clear();
    this.stampedPixels = 0;
  }

  /**
   * Whether `plot` can draw it: any solid line, and any filled disc.
   * @param {import('shapes.js').Shape} shape @returns {shape is Curves | Discs}
   */
  static takes(shape) {
    return 'curves' in shape ? !shape.dash : 'centres' in shape && Boolean(shape.fill);
  }

  /** @param {Curves | Discs} shape */
  plot(shape) {
    const half = (shape.width || 1) / 2, { fill, stroke } = shape;
    if ('curves' in shape) {
      if (stroke) this.plotCurves(shape.curves, this.pen(half, stroke));
      return;
    }
    const { centres, radius } = shape;
    if (stroke) this.plotDiscs(centres, this.pen(radius + half, stroke));
    if (fill) this.plotDiscs(centres, this.pen(stroke ? radius - half : radius, fill));
  }

  /** @param {number} radius @param {string} colour @returns {Pen} */
  pen(radius, colour) {
    const stamps = this.stamps.get(radius) || new Map();
    this.stamps.set(radius, stamps);
    return { radius: radius * this.scale, pixel: toPixel(colour), stamps };
  }

  /** @param {number[]} centres @param {Pen} pen */
  plotDiscs(centres, pen) {
    const fine = this.scale * FINE;
    for (let i = 0; i < centres.length; i += 2) {
      const x = centres[i] * fine + 0.5 | 0, y = centres[i + 1] * fine + 0.5 | 0;
      this.stroke(x, y, x, y, pen);
    }
  }

  /** @param {number[]} curves @param {Pen} pen */
  plotCurves(curves, pen) {
    const fine = this.scale * FINE;
    for (let i = 0; i < curves.length; i += 6) {
      const straight = curves[i] === curves[i + 2] && curves[i + 1] === curves[i + 3];
      const pieces = straight ? 1 : PIECES_OF_A_CURVE;
      let x = curves[i] * fine + 0.5 | 0, y = curves[i + 1] * fine + 0.5 | 0;
      for (let piece = 1; piece <= pieces; piece++) {
        const t = piece / pieces, a = (1 - t) * (1 - t), b = 2 * t * (1 - t), c = t * t;
        const nextX = (a * curves[i] + b * curves[i + 2] + c * curves[i + 4]) * fine + 0.5 | 0;
        const nextY = (a * curves[i + 1] + b * curves[i + 3] + c * curves[i + 5]) * fine + 0.5 | 0;
        this.stroke(x, y, nextX, nextY, pen);
        x = nextX;
        y = nextY;
      }
    }
  }

  /**
   * Moves the pen in a straight line, between points in quarters of a pixel.
   * @param {number} x @param {number} y @param {number} endX @param {number} endY @param {Pen} pen
   */
  stroke(x, y, endX, endY, pen) {
    const dx = endX - x, dy = endY - y, margin = (pen.radius + 1) * FINE;
    const inside = Math.min(x, endX, y, endY) > margin &&
      Math.max(x, endX) + margin < this.width * FINE &&
      Math.max(y, endY) + margin < this.height * FINE;
    if (!inside || Math.max(Math.abs(dx), Math.abs(dy)) >= STAMP_SPAN)
      return this.blend(this.trace(x, y, dx, dy, pen), 0, pen.pixel);

    const course = ((dx * 2 * STAMP_SPAN + dy) * FINE + x % FINE) * FINE + y % FINE;
    const origin = (y / FINE | 0) * this.width + (x / FINE | 0);
    let stamp = pen.stamps.get(course);
    if (!stamp) {
      stamp = this.trace(x, y, dx, dy, pen).map((value, i) => i % 2 ? value : value - origin);
      pen.stamps.set(course, stamp);
      this.stampedPixels += stamp.length / 2;
    }
    this.blend(stamp, origin, pen.pixel);
  }

  /**
   * Each product mixes two bytes of a pixel. A cover is from 0 to 256.
   * @param {Int32Array} trace @param {number} origin @param {number} pixel
   */
  blend(trace, origin, pixel) {
    const { pixels } = this, low = pixel & EVEN, high = pixel >> 8 & EVEN;
    for (let i = 0; i < trace.length; i += 2) {
      const at = origin + trace[i] | 0, cover = trace[i + 1], under = pixels[at];
      const underLow = under & EVEN, underHigh = under >> 8 & EVEN;
      pixels[at] = underLow + (Math.imul(low - underLow, cover) >> 8) & EVEN |
        (underHigh << 8) + Math.imul(high - underHigh, cover) & ~EVEN;
    }
  }

  /**
   * The pixels that a stroke touches, as pairs of an index and a cover. The next call reuses them.
   * @param {number} fineX @param {number} fineY @param {number} fineDx @param {number} fineDy
   * @param {Pen} pen
   */
  trace(fineX, fineY, fineDx, fineDy, { radius }) {
    const { width, height } = this, reach = radius + 0.5;
    const x = fineX / FINE - 0.5, y = fineY / FINE - 0.5, dx = fineDx / FINE, dy = fineDy / FINE;
    // A line thinner than a pixel is paler, by as much as its soft rim makes it too wide.
    const weight = reach < 1 ? 512 * radius / (reach * reach) : 256;
    const perLength = 1 / (dx * dx + dy * dy || 1), slanted = Math.abs(dy) > reach;
    // In each row, only the pixels within `across` of the line can be in reach.
    const slope = slanted ? dx / dy : 0, middle = slanted ? x : x + dx / 2;
    const across = slanted ? reach * Math.sqrt(1 + slope * slope) : reach + Math.abs(dx) / 2;
    const top = Math.max(0, Math.ceil(Math.min(y, y + dy) - reach));
    const bottom = Math.min(height - 1, Math.max(y, y + dy) + reach);
    const most = 2 * Math.ceil((bottom - top + 1) * Math.min(width, 2 * across + 1));
    if (this.traced.length < most) this.traced = new Int32Array(2 * most);

    const { traced } = this;
    let count = 0;
    for (let row = top | 0; row <= bottom; row++) {
      const down = row - y, centre = middle + slope * down;
      const last = Math.min(width - 1, centre + across);
      for (let column = Math.max(0, Math.ceil(centre - across)) | 0; column <= last; column++) {
        const along = ((column - x) * dx + down * dy) * perLength;
        const t = along < 0 ? 0 : along > 1 ? 1 : along;
        const offX = column - x - t * dx, offY = down - t * dy;
        const depth = reach - Math.sqrt(offX * offX + offY * offY);
        if (depth <= 0) continue;
        traced[count++] = row * width + column;
        traced[count++] = depth < 1 ? weight * depth : 256;
      }
    }
    return traced.subarray(0, count);
  }
}
