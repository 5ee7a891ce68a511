import type { Characteristic, Faces, FaceTrace } from '@grindtwin/contracts';
import { Random } from '@grindtwin/models/random';
import type { Rims } from './heads';
import { quantise } from './units';

export type PartValues = Record<Characteristic, number>;

/** A form error is a difference between readings in one seating, so most of the error cancels. */
const FORM_NOISE_SHARE = 0.3;
const TRACE_NOISE_SHARE = 0.15;

/** The gauge beside the machine. */
export class Gauge {
  private readonly readings: Random;
  private readonly traces: Random;

  constructor(
    seed: number,
    private readonly noiseUm: number,
    private readonly diameterMm: number,
  ) {
    this.readings = new Random(seed, 'gauge');
    this.traces = new Random(seed, 'traces');
  }

  read(truth: PartValues): PartValues {
    const form = (trueUm: number): number =>
      quantise(Math.abs(trueUm + this.readings.normal(FORM_NOISE_SHARE * this.noiseUm)), 1);
    return {
      height_dev_um: quantise(truth.height_dev_um + this.readings.normal(this.noiseUm), 1),
      parallelism_um: form(truth.parallelism_um),
      flatness_um: form(truth.flatness_um),
      runout_um: form(truth.runout_um),
      perpendicularity_um: form(truth.perpendicularity_um),
    };
  }

  trace(rims: Rims): Faces {
    const traceOf = (rimUm: number[]): FaceTrace => ({
      radius_mm: this.diameterMm / 2,
      start_deg: 0,
      z_um: rimUm.map((zUm) =>
        quantise(zUm + this.traces.normal(TRACE_NOISE_SHARE * this.noiseUm), 2),
      ),
    });
    return { left: traceOf(rims.left), right: traceOf(rims.right) };
  }
}
