import { Random } from '@grindtwin/models/random';
import type { PartValues } from './gauge';
import { Heads, type Rims } from './heads';
import { HEAT_STEP_S, HeatNetwork } from './heat-network';
import { drawLot, type Lot } from './lots';
import type { GrinderSettings } from './options';
import type { Activity } from './timetable';
import { drawTraits, type Traits } from './traits';
import { HOUR_MS } from './units';
import { WheelPair } from './wheel-pair';

const PART_SCATTER_UM = 0.2;
/** Stick-slip in the quill, on each move. */
const QUILL_SCATTER_UM = 0.1;
/** Oil films, swarf on the guides and whatever else no sensor sees. */
const CREEP = { deviationUm: 0.6, memoryS: 3 * 3600 };
const WARM_START_MS = 12 * HOUR_MS;

/** The iron: everything that decides what a part is really like. It knows nothing of messages. */
export class Mechanism {
  readonly traits: Traits;
  readonly heat: HeatNetwork;
  readonly wheels: WheelPair;
  readonly heads: Heads;
  private lot: Lot;
  private lotCount = 1;
  private quillUm = 0;
  private creepUm = 0;
  private readonly chance: Record<'lots' | 'parts' | 'quill' | 'creep', Random>;

  constructor({ seed, startMs, start, diameterMm, tiltErrorMm }: GrinderSettings) {
    this.chance = {
      lots: new Random(seed, 'lots'),
      parts: new Random(seed, 'parts'),
      quill: new Random(seed, 'quill'),
      creep: new Random(seed, 'creep'),
    };
    const switchedOnMs = start === 'warm' ? startMs - WARM_START_MS : startMs;
    this.traits = drawTraits(seed);
    this.heat = new HeatNetwork(this.traits, seed, switchedOnMs);
    this.wheels = new WheelPair(this.traits, seed, diameterMm);
    this.heads = new Heads(this.traits, seed, diameterMm, tiltErrorMm);
    this.lot = drawLot(this.chance.lots, this.lotCount);
    for (let atMs = switchedOnMs; atMs < startMs; atMs += 1000 * HEAT_STEP_S) {
      this.stepHeat(atMs, 'grinding');
    }
    this.quillUm = -this.heightUm;
  }

  /** The height of a part ground now, before its own scatter. */
  get heightUm(): number {
    const { heat, wheels, heads } = this;
    return heat.heightUm + wheels.heightUm(this.lot) + heads.heightUm + this.quillUm + this.creepUm;
  }

  grindingKw(activity: Activity): number {
    return activity === 'grinding' ? this.wheels.grindingKw(this.lot) : 0;
  }

  stepHeat(nowMs: number, activity: Activity): void {
    this.heat.step(nowMs, { running: activity !== 'off', grindingKw: this.grindingKw(activity) });
    const { deviationUm, memoryS } = CREEP;
    this.creepUm = this.chance.creep.wander(this.creepUm, deviationUm, HEAT_STEP_S, memoryS);
  }

  moveQuills(offsetUm: number): void {
    if (offsetUm === 0) return;
    this.quillUm += offsetUm * this.traits.quillGain + this.chance.quill.normal(QUILL_SCATTER_UM);
  }

  /** Returns the step in part height, and the part of it that nobody could have foreseen. */
  dress(): { stepUm: number; errorUm: number } {
    const beforeUm = this.heightUm;
    const errorUm = this.wheels.dress();
    this.quillUm -= this.heads.dress();
    return { stepUm: this.heightUm - beforeUm, errorUm };
  }

  grindPart(): { lot: string; truth: PartValues; rims: Rims } {
    if (this.lot.partsLeft === 0) this.lot = drawLot(this.chance.lots, ++this.lotCount);
    this.lot.partsLeft--;
    const heightUm = this.heightUm + this.chance.parts.normal(PART_SCATTER_UM);
    const { form, rims } = this.heads.formPart(this.heat.bedC, this.wheels.wearUm);
    this.wheels.grindPart(this.lot);
    return { lot: this.lot.name, truth: { height_dev_um: heightUm, ...form }, rims };
  }
}
