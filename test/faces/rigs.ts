import { HOUR_MS, START_MS } from '../accuracy/grinder';
import type { Rig } from './closed-loop';
import { PlainMachine, type PlainOptions } from './plain-machine';

const HOURS = 24;
const KNOCK_MS = START_MS + 12 * HOUR_MS;

/** The signs of the first error, the knock and the heat run through all eight ways with the seed. */
const signOf = (seed: number, bit: number): number => ((seed >> bit) & 1 ? 1 : -1);

/** The coolant steps by `swingC` every six hours: up, back, down and back. */
export function plainRig(
  seed: number,
  { offMm = 0.06, swingC = 4, ...options }: PlainOptions & { offMm?: number; swingC?: number } = {},
): Rig {
  const coolantMmPerC = signOf(seed, 2) * (options.coolantMmPerC ?? 0.0027);
  const machine = new PlainMachine({
    cold: true,
    ...options,
    seed,
    errorMm: signOf(seed, 0) * offMm,
    coolantMmPerC,
  });
  return {
    limitUm: machine.hidden.limitUm,
    stepMm: 0.01,
    hours: HOURS,
    next() {
      const hours = (machine.ts - START_MS) / HOUR_MS;
      if (hours >= HOURS) return null;
      machine.coolantC = 20 + swingC * [0, 1, 0, -1, 0][Math.floor((hours + 3) / 6)]!;
      const knocked = machine.ts === KNOCK_MS;
      if (knocked) machine.hidden.errorMm += signOf(seed, 1) * offMm;
      return { ...machine.grind(), knocked };
    },
    advice: () => machine.open('tilt'),
    tilt: (move) => machine.tilt(move),
  };
}
