/** The size of one number. */
export const BYTES = 8;
const SLAB_BYTES = 1 << 18;
const MAX_SHARING_BYTES = 1 << 16;

/**
 * Hands out memory for results. Allocating a buffer takes as long as a whole small run, so small
 * results share one, as Node's Buffers do. No part is ever handed out twice.
 */
export class Pool {
  buffer: ArrayBuffer = new ArrayBuffer(0);
  /** Where in `buffer` the latest part starts, in bytes. */
  offset = 0;
  private used = 0;

  /** The next part, of this many numbers. */
  take(count: number): Float64Array {
    const bytes = BYTES * count;
    // A buffer that was transferred to another thread has no length.
    if (this.used + bytes > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(bytes > MAX_SHARING_BYTES ? bytes : SLAB_BYTES);
      this.used = 0;
    }
    this.offset = this.used;
    this.used += bytes;
    return new Float64Array(this.buffer, this.offset, count);
  }

  /** The next part, as a copy. */
  takeCopy(values: Float64Array): void {
    if (BYTES * values.length <= MAX_SHARING_BYTES) return this.take(values.length).set(values);
    // Made like this, a buffer is not filled with zeros first.
    this.buffer = new Float64Array(values).buffer;
    this.offset = 0;
    this.used = this.buffer.byteLength;
  }
}
