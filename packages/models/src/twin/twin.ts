import {
  CHARACTERISTICS,
  DEFAULT_TOLERANCES,
  signalInfo,
  type Characteristic,
  type MachineSettings,
  type Measured,
  type Message,
  type PartFields,
  type Prediction,
  type Setup,
  type TwinView,
} from '@grindtwin/contracts';
import { readGauging, takeWorseFace } from './read-gauging';
import { decodeState, encodeState } from './state-codec';
import type { FindPart, StepResult } from './step';

const STATE_VERSION = 1;

interface State {
  ts: number | null;
  setup: Setup;
  signals: Map<string, { value: number; ts: number }>;
  levels: Map<Characteristic, { value: number; ts: number; gauged: number }>;
  parts: TwinView['parts'];
}

/** One machine's twin. It holds the last reading of each characteristic. */
export class Twin {
  private state: State;

  constructor(private readonly settings: MachineSettings) {
    this.state = {
      ts: null,
      setup: settings.setup,
      signals: new Map(),
      levels: new Map(),
      parts: { ground: 0, gauged: 0, since_dress: 0 },
    };
  }

  static restore(settings: MachineSettings, saved: Uint8Array): Twin {
    const twin = new Twin(settings);
    twin.state = decodeState(STATE_VERSION, saved) as State;
    return twin;
  }

  get ts(): number | null {
    return this.state.ts;
  }

  save(): Uint8Array {
    return encodeState(STATE_VERSION, this.state);
  }

  step(seq: number, message: Message, findPart: FindPart, hide?: (partSeq: number) => boolean): StepResult {
    const { state } = this;
    if (message.kind === 'event' && ['note', 'dismiss'].includes(message.fields.event)) return {};
    state.ts = Math.max(state.ts ?? message.ts, message.ts);
    if (message.kind === 'part') return this.part(seq, message.ts, message.fields, findPart, hide);
    if (message.kind === 'telemetry') {
      const faulty: string[] = [];
      for (const [name, value] of Object.entries(message.fields)) {
        const { min, max } = signalInfo(name).plausible;
        if (value < min || value > max) faulty.push(name);
        else if (message.ts >= (state.signals.get(name)?.ts ?? 0))
          state.signals.set(name, { value, ts: message.ts });
      }
      return faulty.length > 0 ? { faulty } : {};
    }
    const level = state.levels.get('height_dev_um');
    if (message.fields.event === 'offset' && level) level.value += message.fields.offset_um;
    return {};
  }

  view(): TwinView {
    const { ts, signals, levels, parts, setup } = this.state;
    const iso = (ms: number): string => new Date(ms).toISOString();
    const characteristics: TwinView['characteristics'] = {};
    for (const name of new Set(['height_dev_um' as const, ...levels.keys()])) {
      const level = levels.get(name);
      const predicted = this.predict(name);
      characteristics[name] = {
        verdict: 'learning',
        predicted,
        tolerance: { ...DEFAULT_TOLERANCES[name], is_default: true },
        last_measured: level ? { ts: iso(level.ts), value: level.value } : null,
        gauged: level?.gauged ?? 0,
        gaugings_needed: 1,
        extrapolating: false,
        forecast: [],
        leaves_tolerance_in_s: null,
        causes: {
          baseline: 0,
          coolant: 0,
          other_heat: 0,
          wear: 0,
          offsets: 0,
          unexplained: predicted.value,
        },
        confounded: [],
        coolant_gain_um_per_c: null,
      };
    }
    return {
      ts: ts === null ? null : iso(ts),
      activity: 'grinding',
      verdict: 'learning',
      signals: Object.fromEntries(
        [...signals].map(([name, signal]) => [
          name,
          { value: signal.value, ts: iso(signal.ts), quality: 'good' as const },
        ]),
      ),
      characteristics,
      parts: { ...parts },
      setup,
      suggestions: [],
    };
  }

  private predict(name: Characteristic): Prediction {
    const level = this.state.levels.get(name);
    const value = level?.value ?? 0;
    const halfWidth = level ? 3 : 50;
    return { value, low: value - halfWidth, high: value + halfWidth, p_out: 0.5 };
  }

  private part(seq: number, ts: number, fields: PartFields, findPart: FindPart, hide?: (partSeq: number) => boolean): StepResult {
    const problems: string[] = [];
    const measured = readGauging(fields, this.state.setup, problems);
    const result: StepResult = problems.length > 0 ? { problems } : {};
    const names = Object.keys(measured ?? {}) as (keyof Measured)[];
    if (measured && names.length === 0) return result;
    const known = measured && fields.part_id !== undefined ? findPart(fields.part_id) : undefined;
    const joined =
      known &&
      ts - known.groundTs <= this.settings.join_window_s * 1000 &&
      names.every((name) => known.measured[name] === undefined)
        ? known
        : undefined;
    if (!joined) {
      const groundTs = fields.ground_ts ?? ts - (measured ? this.settings.gauge_delay_s * 1000 : 0);
      result.part = {
        groundTs,
        predicted: Object.fromEntries(CHARACTERISTICS.map((name) => [name, this.predict(name)])),
      };
      this.state.parts.ground += 1;
    }
    if (!measured) return result;
    takeWorseFace(measured, joined?.measured ?? {});
    const partSeq = joined?.seq ?? seq;
    if (hide?.(partSeq)) return { ...result, gauging: { partSeq, measured, wild: [] } };
    this.state.parts.gauged += 1;
    for (const name of CHARACTERISTICS) {
      const value = measured[name];
      if (value !== undefined)
        this.state.levels.set(name, {
          value,
          ts,
          gauged: (this.state.levels.get(name)?.gauged ?? 0) + 1,
        });
    }
    return { ...result, gauging: { partSeq: joined?.seq ?? seq, measured, wild: [] } };
  }
}
