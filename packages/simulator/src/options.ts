import type { Setup } from '@grindtwin/contracts';
import type { OperatorMode, ScheduledCommand } from './commands';

export const WEAR_LIMIT_UM = 20;

/** The hours of each UTC day in which the machine is on. It is silent, and cools, in between. */
export interface Shift {
  startHour: number;
  hours: number;
}

export interface GrinderSettings {
  /** Decides the machine's gains and everything that happens to it by chance. */
  seed: number;
  startMs: number;
  /** `cold` starts at shop temperature; `warm` has been grinding for half a day. Both start on size. */
  start: 'cold' | 'warm';
  telemetryIntervalS: number;
  /** One part in this many is gauged. */
  gaugeEvery: number;
  /** Standard deviation of a height reading. */
  gaugeNoiseUm: number;
  gaugeDelayS: number;
  /** One gauged part in this many carries face traces. Null for none. */
  traceEvery: number | null;
  /** The true horizontal tilt less the one that the set-up states. */
  tiltErrorMm: number;
  wearSensor: boolean;
  /** The machine dresses by itself at this wear. */
  wearLimitUm: number;
  /** Whether grinding stops now and then, with the spindles left running. */
  pauses: boolean;
  shift: Shift | null;
  operator: OperatorMode;
  quillStepUm: number;
  /** The height tolerance, on either side of nominal. */
  toleranceUm: number;
  partType: string;
  diameterMm: number;
  /** Commands that the machine carries out by itself, such as coolant steps. */
  script: readonly ScheduledCommand[];
}

export type GrinderOptions = Pick<GrinderSettings, 'seed' | 'startMs'> & Partial<GrinderSettings>;

export const DEFAULT_SETTINGS: Omit<GrinderSettings, 'seed' | 'startMs'> = {
  start: 'cold',
  telemetryIntervalS: 10,
  gaugeEvery: 20,
  gaugeNoiseUm: 0.5,
  gaugeDelayS: 0,
  traceEvery: null,
  tiltErrorMm: 0,
  wearSensor: true,
  wearLimitUm: WEAR_LIMIT_UM,
  pauses: true,
  shift: null,
  operator: 'attentive',
  quillStepUm: 2,
  toleranceUm: 3,
  partType: 'Roller 20',
  diameterMm: 20,
  script: [],
};

/** The process settings at the start. The tilt ratio is the best one for this band. */
export const PROCESS = {
  feed_m_min: 0.78,
  stock_mm: 0.3,
  nu_mm: 0.13,
  gamma_mm: 0.216,
  band_mm: 20,
  spin_turns: 0,
} as const satisfies Setup;

export const COOLANT_SETPOINT_C = 20;

/** The set-up that the machine announces. Form tolerances widen with the diameter. */
export function announcedSetup({ partType, diameterMm, toleranceUm }: GrinderSettings): Setup {
  const scale = Math.max(1, diameterMm / 20);
  return {
    part_type: partType,
    diameter_mm: diameterMm,
    ...PROCESS,
    tolerances: {
      height_dev_um: { lower: -toleranceUm, upper: toleranceUm },
      parallelism_um: { upper: 4 * scale },
      flatness_um: { upper: 2.5 * scale },
      runout_um: { upper: 5 * scale },
      perpendicularity_um: { upper: 4 * scale },
    },
  };
}
