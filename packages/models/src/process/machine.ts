import type { Geometry, MachineSettings } from '@grindtwin/contracts';
import {
  misfit,
  PRESET_JOB,
  sharpRiseC,
  wearPerPart,
  wornProfile,
  type Job,
  type Pass,
  type WearProfile,
} from '../grinding';
import type { ProcessState } from './process-state';
import { cycleS } from './throughput';

/** A shape takes milliseconds to work out, and machines that share their settings often share a job. */
const lastShapes = new WeakMap<Geometry, { key: string; shape: WearProfile }>();

function wornShape(pass: Pass, exponent: number): WearProfile {
  const key = JSON.stringify([pass, exponent]);
  const last = lastShapes.get(pass.geometry);
  const shape = last?.key === key ? last.shape : wornProfile(pass, exponent, 1);
  lastShapes.set(pass.geometry, { key, shape });
  return shape;
}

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
    this.sharpRiseC = sharpRiseC(job, this.state.surfaces);
    const { part_gap_mm, wheels } = this.settings;
    this.workPerPart = wearPerPart(job, part_gap_mm, wheels.wear_exponent);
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
    const shape = this.cached('wear', pass, () => wornShape(pass, exponent));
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
