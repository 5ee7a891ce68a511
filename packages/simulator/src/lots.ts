import type { Random } from '@grindtwin/models/random';

/** A batch of blanks. Only its name is reported. */
export interface Lot {
  name: string;
  partsLeft: number;
  stockMm: number;
  /** Against the average lot. */
  hardness: number;
}

export function drawLot(random: Random, ordinal: number, usualStockMm: number): Lot {
  return {
    name: `L${String(ordinal).padStart(3, '0')}`,
    partsLeft: Math.round(random.between(800, 2000)),
    stockMm: usualStockMm * (1 + random.normal(0.04)),
    hardness: 1 + random.normal(0.03),
  };
}
