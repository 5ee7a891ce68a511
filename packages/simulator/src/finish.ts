import type { Side } from '@grindtwin/contracts';
import { Random } from '@grindtwin/models/random';
import type { FaceHeights, Probe } from './metrology';
import type { Traits } from './traits';

/** How a part sits in its pocket: a fixed lean along the path, and play in both directions. Estimates. */
const SEAT = { leanUrad: 45, playUrad: 10 };
/** Each wheel shakes under the cut, which slopes its face a little and leaves three lobes. Estimates. */
const VIBRATION = { slopeUrad: 2, lobes: 3, sharpUm: 0.5, perWear: 0.06, spread: 0.08 };
/** Ra from the grit and from the diamond's ridges, and its rise as a wheel wears. Estimates. */
const ROUGHNESS = { gritUm: 0.16, atWearUm: 10, wearPower: 1.3, feedPower: 0.25, spread: 0.03 };
const DIAMOND_TIP_MM = 0.5;

/** One wheel, as it meets a part. */
export interface Cut {
  /** The face that the head's tilts and its band would leave by themselves. */
  shapeUm: readonly number[];
  wearUm: number;
  wearSinceBandDressUm: number;
  dresserFeedMmRev: number;
  /** Removal rate, against that of the starting set-up. */
  intensity: number;
}

/** What differs from one part to the next: its seating, the wheels' vibration, and its roughness. */
export class Finish {
  private readonly form: Random;
  private readonly roughness: Random;
  /** The lobes at each probed point, in phase and in quadrature. They fade towards the centre. */
  private readonly lobes: { cosine: number; sine: number }[];

  constructor(
    private readonly traits: Traits,
    seed: number,
    private readonly probe: Probe,
  ) {
    this.form = new Random(seed, 'form');
    this.roughness = new Random(seed, 'roughness');
    this.lobes = probe.points.map(({ xMm, yMm }) => {
      const reach = Math.hypot(xMm, yMm) / probe.diameterMm;
      const angleRad = VIBRATION.lobes * Math.atan2(yMm, xMm);
      return { cosine: reach * Math.cos(angleRad), sine: reach * Math.sin(angleRad) };
    });
  }

  faces(cuts: Record<Side, Cut>): FaceHeights {
    const { form } = this;
    const seatXUrad = -form.normal(SEAT.playUrad);
    const seatYUrad = -SEAT.leanUrad - form.normal(SEAT.playUrad);
    // The wheels face each other, so like shapes make a wedge. A lean slopes both faces alike.
    const faceOf = ({ shapeUm, wearUm, intensity }: Cut, outward: number): number[] => {
      const xUrad = seatXUrad + intensity * form.normal(VIBRATION.slopeUrad);
      const yUrad = seatYUrad + intensity * form.normal(VIBRATION.slopeUrad);
      const wavinessUm =
        (VIBRATION.sharpUm + VIBRATION.perWear * wearUm) *
        intensity *
        Math.exp(form.normal(VIBRATION.spread));
      const phaseRad = form.between(0, 2 * Math.PI);
      const [cosineUm, sineUm] = [wavinessUm * Math.cos(phaseRad), wavinessUm * Math.sin(phaseRad)];
      return this.probe.points.map(({ xMm, yMm }, index) => {
        const { cosine = 0, sine = 0 } = this.lobes[index] ?? {};
        const leanUm = (xUrad * xMm + yUrad * yMm) / 1000;
        return outward * (shapeUm[index] ?? 0) + leanUm + cosineUm * cosine + sineUm * sine;
      });
    };
    return { left: faceOf(cuts.left, -1), right: faceOf(cuts.right, 1) };
  }

  /** The band cuts last, so it is the band's dress that counts. */
  roughnessUm({ wearSinceBandDressUm, dresserFeedMmRev, intensity }: Cut): number {
    const ridgeUm = (1000 * dresserFeedMmRev ** 2) / (8 * DIAMOND_TIP_MM);
    const freshUm = ROUGHNESS.gritUm + this.traits.roughnessPerRidge * ridgeUm;
    const worn = (wearSinceBandDressUm / ROUGHNESS.atWearUm) ** ROUGHNESS.wearPower;
    return (
      freshUm *
      (1 + this.traits.roughnessRise * worn) *
      intensity ** ROUGHNESS.feedPower *
      Math.exp(this.roughness.normal(ROUGHNESS.spread))
    );
  }
}
