import { Random } from '@grindtwin/models/random';
import { deepestCutUm } from './envelope';
import { PROCESS } from './options';
import type { Traits } from './traits';

/** A face is described by its rim: 0° points away from the drum axis, and angles run anticlockwise. */
const RIM_ANGLES = Array.from({ length: 12 }, (_, index) => (index * Math.PI) / 6);

/** How a part sits in its pocket: a fixed lean along the path, and play in both directions. */
const SEAT = { leanUrad: 45, playUrad: 10 };
const WAVINESS = { sharpUm: 0.5, perWear: 0.03, uradPerC: 1.33, spread: 0.08 };
const PARALLELISM = { floorUm: 1, perWear: 0.04, spread: 0.06 };

export interface Form {
  parallelism_um: number;
  flatness_um: number;
  runout_um: number;
  perpendicularity_um: number;
}

/** The rim of each face in µm, both on one axis that runs from the left face to the right. */
export interface Rims {
  left: number[];
  right: number[];
}

interface Kinematics {
  heightUm: number;
  /** Rise of each face across its diameter, towards 0°. */
  tiltUm: number;
  /** The rim, less its mean and that tilt. */
  bowUm: number[];
}

/** The two wheel heads, tilted as mirror images, and the faces that they leave. */
export class Heads {
  gammaMm: number;
  private dressedGammaMm: number = PROCESS.gamma_mm;
  private kinematics: Kinematics;
  private readonly random: Random;

  constructor(
    private readonly traits: Traits,
    seed: number,
    private readonly diameterMm: number,
    tiltErrorMm: number,
  ) {
    this.random = new Random(seed, 'form');
    this.gammaMm = PROCESS.gamma_mm + tiltErrorMm;
    this.kinematics = this.solve();
  }

  /** The tilts' effect on part height, from an arbitrary zero. */
  get heightUm(): number {
    return this.kinematics.heightUm;
  }

  tilt(gammaChangeMm: number): void {
    this.gammaMm += gammaChangeMm;
    this.kinematics = this.solve();
  }

  /** Returns the change in height that the new band profile brings, for the control to make up. */
  dress(): number {
    const beforeUm = this.heightUm;
    this.dressedGammaMm = this.gammaMm;
    this.kinematics = this.solve();
    return this.heightUm - beforeUm;
  }

  formPart(bedC: number, wearUm: number): { form: Form; rims: Rims } {
    const { random, traits, kinematics } = this;
    const umPerUrad = this.diameterMm / 1000;
    const misalignedC = bedC - traits.alignedAtC;
    const tiltUm = kinematics.tiltUm + (traits.wedgeUradPerC * misalignedC * umPerUrad) / 2;
    const seatOutUm = random.normal(SEAT.playUrad) * umPerUrad;
    const seatAlongUm = (SEAT.leanUrad + random.normal(SEAT.playUrad)) * umPerUrad;
    const wavinessUm =
      (WAVINESS.sharpUm +
        WAVINESS.perWear * wearUm +
        WAVINESS.uradPerC * Math.abs(misalignedC) * umPerUrad) *
      Math.exp(random.normal(WAVINESS.spread));
    const unevenUm = RIM_ANGLES.map(
      (angle, index) => (kinematics.bowUm[index] ?? 0) + (wavinessUm * Math.sin(3 * angle)) / 2,
    );
    const rim = (outUm: number, alongUm: number): number[] =>
      RIM_ANGLES.map(
        (angle, index) =>
          (unevenUm[index] ?? 0) + (outUm * Math.cos(angle) + alongUm * Math.sin(angle)) / 2,
      );
    // A wedge slopes the faces against each other, and a lean in the pocket slopes them alike.
    const rims = {
      left: rim(tiltUm + seatOutUm, seatAlongUm).map((zUm) => -zUm),
      right: rim(tiltUm - seatOutUm, -seatAlongUm),
    };
    const floorUm = PARALLELISM.floorUm * Math.exp(random.normal(PARALLELISM.spread));
    const form = {
      parallelism_um: floorUm + PARALLELISM.perWear * wearUm + 2 * Math.abs(tiltUm),
      flatness_um: range(unevenUm),
      runout_um: Math.max(range(rims.left), range(rims.right)),
      perpendicularity_um: Math.hypot(Math.abs(tiltUm) + Math.abs(seatOutUm), seatAlongUm),
    };
    return { form, rims };
  }

  private solve(): Kinematics {
    const rimUm = RIM_ANGLES.map(
      (angle) =>
        -deepestCutUm((this.diameterMm / 2) * Math.cos(angle), this.gammaMm, this.dressedGammaMm),
    );
    const meanUm = mean(rimUm);
    const tiltUm =
      4 * mean(RIM_ANGLES.map((angle, index) => (rimUm[index] ?? 0) * Math.cos(angle)));
    const bowUm = RIM_ANGLES.map(
      (angle, index) => (rimUm[index] ?? 0) - meanUm - (tiltUm * Math.cos(angle)) / 2,
    );
    return { heightUm: 2 * meanUm, tiltUm, bowUm };
  }
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function range(values: number[]): number {
  return Math.max(...values) - Math.min(...values);
}
