/** A seeded source of chance (a 32-bit counter through the MurmurHash3 finaliser). */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = Math.imul(seed + 1, 0x2c1b3c6d);
  }

  between(low: number, high: number): number {
    this.counter = (this.counter + 0x9e3779b9) | 0;
    let bits = Math.imul(this.counter ^ (this.counter >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return low + ((high - low) * (((bits ^ (bits >>> 16)) >>> 0) + 0.5)) / 2 ** 32;
  }

  /** Even on a log scale. */
  spanning(low: number, high: number): number {
    return Math.exp(this.between(Math.log(low), Math.log(high)));
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.between(0, 1))) * Math.cos(this.between(0, 2 * Math.PI));
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.between(0, items.length))] as T;
  }
}
