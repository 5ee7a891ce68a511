import { geometrySchema } from '@grindtwin/contracts';
import { Random } from '@grindtwin/models/random';
import type { Lot } from './lots';
import { PROCESS } from './options';
import type { Traits } from './traits';

const { wheel_inner_radius_mm: INNER_MM, wheel_outer_radius_mm: OUTER_MM } = geometrySchema.parse(
  {},
);
const BOTH_FACES_MM2 = 2 * Math.PI * (OUTER_MM ** 2 - INNER_MM ** 2);

/** From one loaded pocket of the drum to the next: a part every 8 s at the starting feed. */
const POCKET_PITCH_MM = 104;
/** Grains loosened by the diamond fall out first, at several times the steady rate. */
const BREAK_IN = { extraRate: 2, depthUm: 1.5 };
/** Wear flats raise the specific energy, and the higher force then speeds up the wear. */
const DULLING = { energyRise: 0.3, wearRise: 0.6, atWearUm: 20 };
/** No two dresses leave quite the same wheel. */
const DRESS_SPREAD = { wearRate: 0.06, stepUm: 0.4 };

/** The two wheels: what they remove, what that costs in power, and how they wear. */
export class WheelPair {
  feedMMin: number = PROCESS.feed_m_min;
  /** Mean loss of each wheel's face since the last dress. */
  wearUm = 0;
  private dressErrorsUm = 0;
  private wearRateFactor = 1;
  private readonly random: Random;

  constructor(
    private readonly traits: Traits,
    seed: number,
    private readonly diameterMm: number,
  ) {
    this.random = new Random(seed, 'dress');
  }

  get cycleS(): number {
    return (0.06 * POCKET_PITCH_MM) / this.feedMMin;
  }

  grindingKw(lot: Lot): number {
    const energyJMm3 = this.traits.sharpEnergyJMm3 * this.resistance(lot);
    return (energyJMm3 * this.removedMm3(lot)) / this.cycleS / 1000;
  }

  /** Wear, the errors of past dresses, and the spring of the heads under the grinding force. */
  heightUm(lot: Lot): number {
    const force = this.resistance(lot) * this.intensity(lot);
    return (
      this.traits.heightPerWear * this.wearUm +
      this.traits.deflectionUm * force +
      this.dressErrorsUm
    );
  }

  grindPart(lot: Lot): void {
    const { grindingRatio, wearExponent } = this.traits;
    const steadyUm = (1000 * this.removedMm3(lot)) / (grindingRatio * BOTH_FACES_MM2);
    const stage =
      1 +
      BREAK_IN.extraRate * Math.exp(-this.wearUm / BREAK_IN.depthUm) +
      DULLING.wearRise * (this.wearUm / DULLING.atWearUm) ** 2;
    const load = lot.hardness * this.intensity(lot) ** (wearExponent - 1);
    this.wearUm += steadyUm * stage * load * this.wearRateFactor;
  }

  /** The control makes up the dressed depth, all but a small error, which is returned in µm. */
  dress(): number {
    this.wearUm = 0;
    const errorUm = this.traits.dressBiasUm + this.random.normal(DRESS_SPREAD.stepUm);
    this.dressErrorsUm += errorUm;
    this.wearRateFactor = Math.exp(this.random.normal(DRESS_SPREAD.wearRate));
    return errorUm;
  }

  private removedMm3(lot: Lot): number {
    return (Math.PI / 4) * this.diameterMm ** 2 * lot.stockMm;
  }

  /** Removal rate, against that of the starting set-up. */
  private intensity(lot: Lot): number {
    return (this.feedMMin / PROCESS.feed_m_min) * (lot.stockMm / PROCESS.stock_mm);
  }

  /** Specific energy, against that of sharp wheels on an average lot. */
  private resistance(lot: Lot): number {
    return lot.hardness * (1 + DULLING.energyRise * (this.wearUm / DULLING.atWearUm) ** 1.5);
  }
}
