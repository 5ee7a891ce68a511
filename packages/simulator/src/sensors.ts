import { Random } from '@grindtwin/models/random';
import type { Mechanism } from './mechanism';
import type { Activity } from './timetable';
import { quantise } from './units';

/** 35 m/s at the rim of a 450 mm wheel, less the motors' slip under load. */
const SPINDLE = { idleRpm: 1486, slipRpmPerKw: 2 };
/** Cold bearing grease drags. */
const DRAG = { sharePerC: 0.006, warmC: 36 };
/** Power rises and falls as parts enter and leave the wheels. */
const LOAD_RIPPLE = 0.04;

/** The machine's instruments, each with its noise and resolution. */
export class Sensors {
  private readonly random: Random;

  constructor(
    seed: number,
    private readonly hasWearSensor: boolean,
  ) {
    this.random = new Random(seed, 'sensors');
  }

  read(mechanism: Mechanism, activity: Activity): Record<string, number> {
    const { heat, wheels, traits } = mechanism;
    const sense = (value: number, noise: number, decimals: number): number =>
      quantise(value + this.random.normal(noise), decimals);
    const idleKw = traits.idlePowerKw * (1 + DRAG.sharePerC * (DRAG.warmC - heat.spindleC));
    const grindingKw = mechanism.grindingKw(activity) * (1 + this.random.normal(LOAD_RIPPLE));
    const wearUm = Math.max(0, sense(wheels.wearUm, 0.15, 1));
    return {
      coolant_temp_c: sense(heat.coolantC, 0.03, 2),
      ambient_temp_c: sense(heat.airC, 0.06, 1),
      spindle_temp_c: sense(heat.spindleC, 0.06, 1),
      spindle_power_kw: sense(idleKw + grindingKw, 0.03, 2),
      spindle_rpm: sense(SPINDLE.idleRpm - SPINDLE.slipRpmPerKw * grindingKw, 0.7, 0),
      feed_m_min: activity === 'grinding' ? wheels.feedMMin : 0,
      ...(this.hasWearSensor && { wheel_wear_um: wearUm }),
    };
  }
}
