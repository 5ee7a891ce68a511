import type { Side } from '@grindtwin/contracts';
import { Random } from '@grindtwin/models/random';

/** What makes one machine differ from the next. Nothing that it sends reveals these directly. */
export interface Traits {
  /** Settled change in height per degree of coolant, through the bed and the wheels together. */
  coolantUmPerC: number;
  /** The wheels' share of that. They swell, which closes the gap. */
  wheelUmPerC: number;
  /** The spindles grow towards each other. */
  spindleUmPerC: number;
  /** The head columns follow the shop air, and bend either way. */
  columnUmPerC: number;
  /** How strongly heat tilts the heads, as the wedge that a degree leaves on a ring. 7 is published. */
  wedgeUradPerC: number;
  /** The bed temperature at which the heads were aligned. */
  alignedAtC: number;
  tankLitres: number;
  chillerKwPerC: number;
  bedLagS: number;
  spindleLagS: number;
  idlePowerKw: number;
  sharpEnergyJMm3: number;
  /** Metal removed per volume of wheel lost, in steady wear at the starting feed. */
  grindingRatio: number;
  wearExponent: number;
  /** Height per µm of wear: the calibrating bands wear less than the rest. */
  heightPerWear: number;
  /** How far the grinding force springs the heads apart, with sharp wheels at the starting feed. */
  deflectionUm: number;
  /** True quill travel per commanded µm. */
  quillGain: number;
  /** The step in height that a dress leaves on average. */
  dressBiasUm: number;
  /** 1 if a warmer bed adds vertical tilt, which is like too little horizontal tilt. Otherwise -1. */
  thermalTiltSign: 1 | -1;
  /** True tilt per commanded mm. */
  tiltGain: number;
  /** The left head's share of the work, and of whatever turns the heads. */
  leftShare: number;
  /** Ra per µm of the ridges that the diamond leaves. */
  roughnessPerRidge: number;
  /** The share by which Ra has risen when the wheels are due for their dress. */
  roughnessRise: number;
}

export function drawTraits(seed: number): Traits {
  const random = new Random(seed, 'traits');
  const bedOpensGap = random.between(0, 1) < 0.7;
  return {
    coolantUmPerC: (bedOpensGap ? 1 : -1) * random.between(2, 4),
    wheelUmPerC: -random.between(0.4, 0.9),
    spindleUmPerC: -random.between(0.4, 0.7),
    columnUmPerC: random.between(-0.6, 0.6),
    wedgeUradPerC: random.between(5.5, 8.5),
    alignedAtC: random.between(21.5, 24.5),
    tankLitres: random.between(300, 500),
    chillerKwPerC: random.between(0.7, 1.1),
    bedLagS: 60 * random.between(80, 120),
    spindleLagS: 60 * random.between(32, 48),
    idlePowerKw: random.between(2.8, 3.6),
    sharpEnergyJMm3: random.between(130, 170),
    grindingRatio: random.between(120, 160),
    wearExponent: random.between(1.6, 2),
    heightPerWear: random.between(0.4, 0.7),
    deflectionUm: random.between(4, 7),
    quillGain: random.between(0.96, 1.04),
    dressBiasUm: random.between(-0.6, 0.6),
    thermalTiltSign: random.between(0, 1) < 0.5 ? 1 : -1,
    tiltGain: 1.25 ** random.between(-1, 1),
    leftShare: random.between(0.47, 0.53),
    roughnessPerRidge: random.between(0.022, 0.034),
    roughnessRise: random.between(0.4, 0.7),
  };
}

export function shareOf({ leftShare }: Traits, side: Side): number {
  return side === 'left' ? leftShare : 1 - leftShare;
}
