import type {
  CharacteristicView,
  EventFields,
  Message,
  PartFields,
  Suggestion,
  TwinView,
} from '@grindtwin/contracts';
import type { StepResult } from '@grindtwin/models/twin';
import { Driver } from './driver';
import { Random } from './random';

export const TIGHT = { tolerances: { height_dev_um: { lower: -3, upper: 3 } } };

/** A machine whose true height is whatever a test says. It makes and gauges a part each minute. */
export class Shop extends Driver {
  ts = Date.UTC(2026, 2, 2, 6);
  readonly random = new Random(7);
  readonly suggestions: Suggestion[] = [];
  /** The sum of the offsets reported through `offset`. */
  quillUm = 0;
  noiseUm = 0.3;
  /** Each is asked once a minute. */
  heightUm: () => number = () => 0;
  signals: () => Record<string, number> = () => ({
    coolant_temp_c: 21 + 0.02 * this.random.normal(),
  });
  private readonly startTs = this.ts;

  constructor(settings: object = { setup: TIGHT }) {
    super(settings);
  }

  get hours(): number {
    return (this.ts - this.startTs) / 3_600_000;
  }

  get view(): TwinView {
    return this.twin.view();
  }

  get height(): CharacteristicView {
    return this.characteristic('height_dev_um');
  }

  characteristic(name: keyof TwinView['characteristics']): CharacteristicView {
    const view = this.view.characteristics[name];
    if (!view) throw new Error(`${name} is not in the view`);
    return view;
  }

  /** The advice of one kind that has been opened so far. */
  opened(kind: Suggestion['kind']): Suggestion[] {
    return this.suggestions.filter((advice) => advice.kind === kind && advice.state === 'open');
  }

  override send(message: Message): StepResult {
    const result = super.send(message);
    this.suggestions.push(...(result.suggestions ?? []));
    return result;
  }

  telemetry(fields: Record<string, number>, ts = this.ts): StepResult {
    return this.send({ kind: 'telemetry', ts, fields });
  }

  part(fields: PartFields = {}): StepResult {
    return this.send({ kind: 'part', ts: this.ts, fields });
  }

  event(fields: EventFields, ts = this.ts): StepResult {
    return this.send({ kind: 'event', ts, fields });
  }

  offset(offset_um: number, suggestion_id?: string): StepResult {
    this.quillUm += offset_um;
    return this.event({ event: 'offset', offset_um, ...(suggestion_id && { suggestion_id }) });
  }

  reading(): PartFields {
    return { height_dev_um: this.heightUm() + this.quillUm + this.noiseUm * this.random.normal() };
  }

  /** Returns the result of each part. */
  run(minutes: number, fields: () => PartFields = () => this.reading()): StepResult[] {
    return Array.from({ length: minutes }, () => {
      this.ts += 60_000;
      this.telemetry(this.signals());
      return this.part(fields());
    });
  }

  runUngauged(minutes: number): StepResult[] {
    return this.run(minutes, () => ({}));
  }
}

/** A shop whose height follows its coolant at 2 µm/°C, 20 minutes behind, after 12 hours of swings. */
export function learnedShop(): Shop & { coolantC: () => number } {
  const shop = Object.assign(
    new Shop({ setup: { tolerances: { height_dev_um: { lower: -6, upper: 6 } } } }),
    {
      coolantC: (): number => 21 + Math.sin((2 * Math.PI * shop.hours) / 4),
    },
  );
  let bodyC = 21;
  shop.signals = () => {
    bodyC += (shop.coolantC() - bodyC) * -Math.expm1(-1 / 20);
    return {
      coolant_temp_c: shop.coolantC() + 0.02 * shop.random.normal(),
      spindle_power_kw: 9 + 0.1 * shop.random.normal(),
    };
  };
  shop.heightUm = () => 2 * (bodyC - 21);
  shop.run(720);
  return shop;
}

export function width({ low, high }: { low: number; high: number }): number {
  return high - low;
}
