/** Reads the varints of a tape. */
export class Reader {
  /** @param {Uint8Array} bytes @param {number} at */
  constructor(bytes, at) {
    this.bytes = bytes;
    this.at = at;
  }

  /** Exact up to 2^53. */
  number() {
    let byte = this.bytes[this.at++];
    let value = byte & 0x7f;
    for (let scale = 0x80; byte & 0x80; scale *= 0x80) {
      byte = this.bytes[this.at++];
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  /** A word of memory, in decimal: it may take all 64 bits. */
  word() {
    const start = this.at;
    const rough = this.number();
    if (Number.isSafeInteger(rough)) return String(rough);
    let exact = BigInt(0);
    for (let at = this.at - 1; at >= start; at--)
      exact = exact * BigInt(0x80) + BigInt(this.bytes[at] & 0x7f);
    return String(exact);
  }

  /** Reads the size of what follows, and returns where that ends. */
  extent() {
    const size = this.number();
    return this.at + size;
  }
}

/** @param {number[]} numbers */
export function toVarints(numbers) {
  const bytes = [];
  for (let rest of numbers) {
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push(0x80 + rest % 0x80);
    bytes.push(rest);
  }
  return Uint8Array.from(bytes);
}

/**
 * How many of the first `count` indices pass a test that holds up to some index and no further.
 * @param {number} count @param {(index: number) => boolean} passes
 */
export function countWhile(count, passes) {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
