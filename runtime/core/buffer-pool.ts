const SLAB = 1 << 17;

/**
 * Hands out memory for results. Allocating a buffer takes as long as a whole small run, so small results share one, as
 * Node's Buffers do. No part is ever handed out twice.
 */
export class Pool {
  buffer: ArrayBuffer = new ArrayBuffer(0);
  /** Where in `buffer` the latest part starts, in bytes. */
  offset = 0;
  private used = 0;

  take(bytes: number): void {
    // A buffer that was transferred to another thread has no length.
    if (this.used + bytes > this.buffer.byteLength) {
      this.buffer = new ArrayBuffer(bytes > SLAB / 16 ? bytes : SLAB);
      this.used = 0;
    }
    this.offset = this.used;
    this.used += bytes;
  }
}
