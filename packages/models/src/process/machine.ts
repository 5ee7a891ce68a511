import type { MachineSettings } from '@grindtwin/contracts';
import {
  jobOf,
  misfit,
  removalPerPartMm3,
  wornProfile,
  type Job,
  type Pass,
  type WearProfile,
} from '../grinding';
import { sharpRiseC } from './face-heat';
import type { ProcessState } from './process-state';
import { cycleS } from './throughput';

const PRESET_JOB = jobOf({});

/** A machine's settings and state, with what follows from them and is costly to work out. */
export class Machine {
  sharpRiseC = 0;
  /** The wear that one part causes, against one of the preset job. */
  workPerPart = 0;
  private readonly results = new Map<string, { key: string; value: unknown }>();

  constructor(
    readonly settings: MachineSettings,
    readonly state: ProcessState,
  ) {
    this.setJob(state.job);
  }

  setJob(job: Job): void {
    this.state.job = job;
    this.sharpRiseC = sharpRiseC(job);
    // Wear per second goes with the removal rate to the power m, and a part lasts one pitch.
    const partsPerMinute = (of: Job): number =>
      of.feed_m_min / (of.diameter_mm + this.settings.part_gap_mm);
    const pace = partsPerMinute(job) / partsPerMinute(PRESET_JOB);
    const volume = removalPerPartMm3(job) / removalPerPartMm3(PRESET_JOB);
    this.workPerPart = Math.max(1e-9, (volume * pace) ** this.settings.wheels.wear_exponent / pace);
  }

  get cycleS(): number {
    return cycleS(this.state.throughput, this.state.job, this.settings.part_gap_mm);
  }

  /** The job on freshly dressed wheels, whatever the feed. Null if the kinematics do not hold. */
  get pass(): Pass | null {
    const { geometry } = this.settings;
    const job = { ...this.state.job, feed_m_min: PRESET_JOB.feed_m_min };
    const { nu_mm, gamma_mm } = this.state.dressedAt ?? job;
    return misfit(geometry, job) ? null : { geometry, job, dressedAt: { nu_mm, gamma_mm } };
  }

  wornProfile(deepestUm: number): WearProfile {
    const { pass } = this;
    if (!pass) return [];
    const exponent = this.settings.wheels.wear_exponent;
    const shape = this.cached('wear', pass, () => wornProfile(pass, exponent, 1));
    return shape.map(({ radius_mm, wear_um }) => ({ radius_mm, wear_um: wear_um * deepestUm }));
  }

  /** Keeps the latest result under each name. `inputs` must hold all that the result depends on. */
  cached<Value>(name: string, inputs: unknown, compute: () => Value): Value {
    const key = JSON.stringify(inputs);
    const known = this.results.get(name);
    if (known?.key === key) return known.value as Value;
    const value = compute();
    this.results.set(name, { key, value });
    return value;
  }
}
