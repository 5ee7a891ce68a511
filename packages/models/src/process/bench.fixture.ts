import { machineSettingsSchema, type EventFields, type Setup } from '@grindtwin/contracts';
import type { Estimate, Estimates } from './estimates';
import { ProcessMonitor } from './process-monitor';
import type { InferredCoolantChange, Readings } from './process-telemetry';

export const START_TS = Date.UTC(2026, 0, 5);

/** A monitor with a clock, fed a reading every 10 s and a part with each while the feed runs. */
export class Bench {
  readonly monitor: ProcessMonitor;
  readonly inferred: InferredCoolantChange[] = [];
  ts = START_TS;
  private readonly setup: Setup;

  constructor(settings: object = {}) {
    const parsed = machineSettingsSchema.parse(settings);
    this.setup = { ...parsed.setup };
    this.monitor = new ProcessMonitor(parsed);
  }

  run(minutes: number, readingsAt: (minute: number) => Readings): void {
    for (let step = 1; step <= Math.round(minutes * 6); step++) {
      this.ts += 10_000;
      const readings = readingsAt(step / 6);
      if (readings.feed_m_min !== 0) this.monitor.partGround(this.ts);
      const change = this.monitor.telemetry(this.ts, readings);
      if (change) this.inferred.push(change);
    }
  }

  event(fields: EventFields): string[] {
    if (fields.event === 'setup') Object.assign(this.setup, fields);
    return this.monitor.event(this.ts, fields, this.setup);
  }

  advice(estimates: Estimates = {}): ReturnType<ProcessMonitor['advise']> {
    return this.monitor.advise(this.ts, estimates);
  }

  wheel(estimates: Estimates = {}): ReturnType<ProcessMonitor['wheelView']> {
    return this.monitor.wheelView(this.ts, estimates);
  }
}

/** A well-gauged form error with a limit of 6 µm and an interval of 0.5 µm either side. */
export function formAt(value: number, wear = 0, more: Partial<Estimate> = {}): Estimate {
  return {
    gauged: 20,
    predicted: { value, low: value - 0.5, high: value + 0.5 },
    tolerance: { upper: 6, is_default: false },
    causes: { wear },
    ...more,
  };
}
