import type { EventFields, MessageKind } from '@grindtwin/contracts';
import { Agenda } from './agenda';
import type { Command } from './commands';
import { Gauge } from './gauge';
import { HEAT_STEP_S } from './heat-network';
import { Mechanism } from './mechanism';
import { Operator } from './operator';
import {
  announcedSetup,
  DEFAULT_SETTINGS,
  type GrinderOptions,
  type GrinderSettings,
} from './options';
import type { HiddenState, Stretch } from './records';
import { Sensors } from './sensors';
import { Timetable, type Activity } from './timetable';
import type { Traits } from './traits';

const DRESS_MS = 120_000;
const DRESS_DEPTH_UM = 30;

/**
 * A double-disc grinder with its gauge and operator, on a clock of its own.
 * The same options and commands give the same messages, however the time is cut up.
 */
export class SimulatedGrinder {
  readonly settings: GrinderSettings;
  private readonly agenda: Agenda;
  private readonly mechanism: Mechanism;
  private readonly timetable: Timetable;
  private readonly sensors: Sensors;
  private readonly gauge: Gauge;
  private readonly operator: Operator;
  private stretch: Stretch = { messages: [], parts: [], dresses: [] };
  private telemetryIntervalS: number;
  private dressing = false;
  private gaugeNextPart = false;
  private partCount = 0;
  private gaugedCount = 0;

  constructor(options: GrinderOptions) {
    const settings = { ...DEFAULT_SETTINGS, ...options };
    const { seed, startMs } = settings;
    this.settings = settings;
    this.agenda = new Agenda(startMs);
    this.mechanism = new Mechanism(settings);
    this.timetable = new Timetable(settings);
    this.sensors = new Sensors(seed, settings.wearSensor);
    this.gauge = new Gauge(seed, settings.gaugeNoiseUm, settings.diameterMm);
    this.operator = new Operator(settings.operator, settings.quillStepUm, settings.toleranceUm);
    this.telemetryIntervalS = positive('telemetryIntervalS', settings.telemetryIntervalS);

    this.send('event', { event: 'setup', ...announcedSetup(settings) });
    for (const { atMs, command } of settings.script) {
      this.agenda.book(atMs, () => {
        this.apply(command);
      });
    }
    this.agenda.repeat(startMs, () => {
      this.mechanism.stepHeat(this.nowMs, this.activity);
      return HEAT_STEP_S;
    });
    this.agenda.repeat(startMs, () => {
      const { activity } = this;
      if (activity !== 'off') this.send('telemetry', this.sensors.read(this.mechanism, activity));
      return this.telemetryIntervalS;
    });
    this.agenda.repeat(startMs + 1000 * this.mechanism.wheels.cycleS, () => {
      if (this.activity === 'grinding') this.grindPart();
      return this.mechanism.wheels.cycleS;
    });
  }

  get nowMs(): number {
    return this.agenda.nowMs;
  }

  get traits(): Traits {
    return this.mechanism.traits;
  }

  get hidden(): HiddenState {
    const { heat, wheels, heads, heightUm } = this.mechanism;
    return {
      activity: this.activity,
      heightUm,
      wearUm: wheels.wearUm,
      gammaMm: heads.gammaMm,
      coolantC: heat.coolantC,
      coolantSetpointC: heat.setpointC,
      bedC: heat.bedC,
    };
  }

  /** Runs up to and including `untilMs`, and returns all that happened since the last call. */
  advanceTo(untilMs: number): Stretch {
    this.agenda.runUntil(untilMs);
    const { stretch } = this;
    this.stretch = { messages: [], parts: [], dresses: [] };
    return stretch;
  }

  /** Acts at once. The machine's report of it comes with the next `advanceTo`. */
  apply(command: Command): void {
    const report = this.carryOut(command);
    if (!report || command.unreported) return;
    const { suggestionId } = command;
    this.send('event', { ...report, ...(suggestionId && { suggestion_id: suggestionId }) });
  }

  private get activity(): Activity {
    return this.dressing ? 'dressing' : this.timetable.activityAt(this.nowMs);
  }

  private carryOut(command: Command): EventFields | null {
    const { mechanism } = this;
    switch (command.kind) {
      case 'offset':
        this.moveQuills(command.offsetUm);
        return { event: 'offset', offset_um: command.offsetUm };
      case 'tilt': {
        const { gammaChangeMm, offsetUm = 0 } = command;
        mechanism.heads.tilt(gammaChangeMm);
        this.moveQuills(offsetUm);
        return { event: 'tilt', gamma_change_mm: gammaChangeMm, offset_um: offsetUm };
      }
      case 'dress':
        if (this.dressing) return null;
        this.startDress();
        return { event: 'dress', depth_um: DRESS_DEPTH_UM };
      case 'feed':
        mechanism.wheels.feedMMin = positive('feedMMin', command.feedMMin);
        return { event: 'setup', feed_m_min: command.feedMMin };
      case 'coolant':
        mechanism.heat.setpointC = command.setpointC;
        return { event: 'coolant_change', note: `Chiller set to ${command.setpointC} °C` };
      case 'gauge':
        this.gaugeNextPart = true;
        return null;
      case 'operator':
        this.operator.mode = command.mode;
        return null;
      case 'telemetry':
        this.telemetryIntervalS = positive('intervalS', command.intervalS);
        return null;
    }
  }

  private moveQuills(offsetUm: number): void {
    this.mechanism.moveQuills(offsetUm);
    this.operator.seeMove(this.nowMs, offsetUm);
  }

  private operatorMoves(offsetUm: number): void {
    if (offsetUm === 0) return;
    // A moment later, so that sorting by time cannot put the move before the part that caused it.
    this.agenda.book(this.nowMs + 1, () => {
      this.apply({ kind: 'offset', offsetUm });
    });
  }

  private startDress(): void {
    const { wearUm } = this.mechanism.wheels;
    const { errorUm, stepUm } = this.mechanism.dress();
    this.stretch.dresses.push({ atMs: this.nowMs, wearUm, heightStepUm: stepUm });
    this.operator.seeDress(this.nowMs, stepUm - errorUm);
    this.dressing = true;
    this.agenda.book(this.nowMs + DRESS_MS - 1000, () => {
      this.operatorMoves(this.operator.finishDress());
    });
    this.agenda.book(this.nowMs + DRESS_MS, () => {
      this.dressing = false;
    });
  }

  private grindPart(): void {
    const { gaugeEvery, gaugeDelayS, traceEvery, wearLimitUm } = this.settings;
    const groundMs = this.nowMs;
    const { lot, truth, rims } = this.mechanism.grindPart();
    const partId = `P${String(++this.partCount).padStart(6, '0')}`;
    const reading = this.gauge.read(truth);
    const gauged = this.gaugeNextPart || this.partCount % gaugeEvery === 0;
    this.gaugeNextPart = false;
    this.stretch.parts.push({ partId, groundMs, truth, reading, gauged });

    if (!gauged || gaugeDelayS > 0) this.send('part', { part_id: partId, lot });
    if (gauged) {
      const traced = traceEvery !== null && ++this.gaugedCount % traceEvery === 0;
      const faces = traced && { faces: this.gauge.trace(rims) };
      this.agenda.book(groundMs + 1000 * gaugeDelayS, () => {
        this.send('part', { part_id: partId, lot, ...reading, ...faces });
        this.operatorMoves(this.operator.seeReading(groundMs, reading.height_dev_um));
      });
    }
    if (this.mechanism.wheels.wearUm >= wearLimitUm) {
      this.agenda.book(groundMs + 1000, () => {
        this.apply({ kind: 'dress' });
      });
    }
  }

  private send(kind: MessageKind, fields: Record<string, unknown>): void {
    const ts = new Date(this.nowMs).toISOString();
    this.stretch.messages.push({ kind, payload: { ts, ...fields } });
  }
}

/** These set how often something repeats, so zero would stop the clock. */
function positive(name: string, value: number): number {
  if (value > 0 && Number.isFinite(value)) return value;
  throw new RangeError(`${name} must be a positive number, not ${value}`);
}
