/**
 * A seeded stream of random numbers (a Weyl sequence through the MurmurHash3 finaliser).
 * Each source of chance has a stream of its own, so that two controllers run on one seed meet the
 * same weather, lots and gauge errors whatever they command.
 */
export class Random {
  private state: number;

  constructor(seed: number, stream: string) {
    this.state = seed | 0;
    for (const letter of stream) this.state = scramble(this.state ^ letter.charCodeAt(0));
  }

  /** Uniform, and never exactly at either end. */
  between(low: number, high: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return low + ((high - low) * ((scramble(this.state) >>> 0) + 0.5)) / 2 ** 32;
  }

  /** Normal about zero, by the Box-Muller transform. */
  normal(deviation: number): number {
    const radius = Math.sqrt(-2 * Math.log(this.between(0, 1)));
    return deviation * radius * Math.cos(this.between(0, 2 * Math.PI));
  }

  exponential(mean: number): number {
    return -mean * Math.log(this.between(0, 1));
  }

  /** One step of an Ornstein-Uhlenbeck process: a level that wanders about zero. */
  wander(level: number, deviation: number, stepS: number, memoryS: number): number {
    const kept = Math.exp(-stepS / memoryS);
    return level * kept + this.normal(deviation * Math.sqrt(1 - kept * kept));
  }
}

function scramble(word: number): number {
  let bits = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}
