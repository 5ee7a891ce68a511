/** What is wrong with a machine's parts, wheels, coolant or sensors. */
import {
  CHARACTERISTIC_LABELS,
  CHARACTERISTICS,
  headOf,
  isFaceError,
  isTemperature,
  signalInfo,
  type AlarmSettings,
  type Characteristic,
  type CoolantSettings,
  type Machine,
  type SignalView,
  type SuggestionKind,
} from '@grindtwin/contracts';
import type { Finding } from './finding';

export type WatchedMachine = Pick<
  Machine,
  | 'id'
  | 'name'
  | 'data'
  | 'ts'
  | 'first_ts'
  | 'received_ts'
  | 'activity'
  | 'parts'
  | 'signals'
  | 'characteristics'
  | 'suggestions'
  | 'wheel'
  | 'coolant'
  | 'heat'
>;

type Symptom = Pick<Finding, 'kind' | 'priority' | 'message' | 'remedy'> &
  Partial<Pick<Finding, 'subject' | 'suppressed'>>;

/** The chance of burning a face from which there is an alarm, and from which it is urgent. */
const BURN_RISK = { medium: 0.2, high: 0.5 };
/** With every sensor quiet for this long, the fault is in what they have in common. */
const ALL_QUIET_MS = 120_000;

/** A machine that reports no parts at all cannot be seen to stand. */
export function isRunning({ activity, parts }: WatchedMachine): boolean {
  return activity === 'grinding' || parts.ground === 0;
}

export function processFindings(
  machine: WatchedMachine,
  coolant: CoolantSettings,
  settings: AlarmSettings,
): Finding[] {
  const isCurrent = machine.data === 'live' && isRunning(machine);
  return [
    ...tolerances(machine),
    ...burn(machine),
    ...dress(machine, settings),
    ...coolantRange(machine, coolant, settings),
    ...sensors(machine),
  ].map(({ subject = null, suppressed = false, ...symptom }) => ({
    machine: machine.id,
    machine_name: machine.name,
    ...symptom,
    subject,
    suppressed: suppressed || !isCurrent,
  }));
}

function inMinutes(seconds: number): string {
  const minutes = 5 * Math.round(seconds / 300);
  return minutes === 0 ? 'within minutes' : `in about ${minutes} min`;
}

function advice(
  { suggestions }: Pick<WatchedMachine, 'suggestions'>,
  ...kinds: SuggestionKind[]
): string | undefined {
  return suggestions.find(({ kind }) => kinds.includes(kind))?.action.replace(/(?<![.!?])$/, '.');
}

const FORM_REMEDIES = ['tilt', 'dress', 'feed', 'coolant', 'check'] as const;

/** The open advice that was given for a characteristic, or else one of a kind that moves it. */
function correction(machine: WatchedMachine, subject: Characteristic): string | undefined {
  if (subject === 'height_dev_um') return advice(machine, 'offset');
  const own = machine.suggestions.filter(({ expected }) => expected?.characteristic === subject);
  // A feed that is advised for one face error helps the others. One advised for output does not.
  const forFaces = machine.suggestions.filter(
    ({ kind, expected }) => kind !== 'feed' || (expected && isFaceError(expected.characteristic)),
  );
  return (
    advice({ suggestions: own }, ...FORM_REMEDIES) ??
    (subject === 'roughness_um'
      ? advice(machine, 'dress')
      : advice({ suggestions: forFaces }, ...FORM_REMEDIES))
  );
}

/** It follows the verdict. Any drift will reach a limit some time, and that is for advice alone. */
function tolerances(machine: WatchedMachine): Symptom[] {
  return CHARACTERISTICS.flatMap((subject): Symptom[] => {
    const view = machine.characteristics[subject];
    if (!view || view.verdict === 'learning' || view.verdict === 'ok') return [];
    const { verdict, leaves_tolerance_in_s: leavesInS, tolerance } = view;

    let outlook = 'is at risk of leaving';
    if (verdict === 'out') outlook = 'is out of';
    else if (leavesInS !== null) outlook = 'will leave';
    const limits = tolerance.is_default ? 'the default tolerance' : 'tolerance';
    const when = verdict !== 'out' && leavesInS !== null ? ` ${inMinutes(leavesInS)}` : '';
    return [
      {
        kind: 'tolerance',
        subject,
        priority: verdict === 'out' ? 'high' : 'medium',
        message: `${CHARACTERISTIC_LABELS[subject]} ${outlook} ${limits}${when}.`,
        remedy: correction(machine, subject) ?? 'Gauge a part, and look at the machine.',
      },
    ];
  });
}

function burn(machine: WatchedMachine): Symptom[] {
  const risk = machine.heat.risk ?? 0;
  if (risk < BURN_RISK.medium) return [];
  const isLikely = risk >= BURN_RISK.high;
  return [
    {
      kind: 'burn',
      priority: isLikely ? 'high' : 'medium',
      message: isLikely ? 'Faces are likely to burn.' : 'Faces are at risk of burning.',
      remedy: advice(machine, 'feed', 'dress') ?? 'Lower the feed, or dress the wheels.',
    },
  ];
}

function dress(machine: WatchedMachine, { dress_notice_s }: AlarmSettings): Symptom[] {
  const next = machine.wheel.next_dress;
  if (!next || next.seconds_left.value > dress_notice_s) return [];
  // The burn alarm already stands for this cause.
  if (next.limited_by === 'burn' && burn(machine).length > 0) return [];
  const leftS = next.seconds_left.value;
  return [
    {
      kind: 'dress',
      priority: leftS > 0 ? 'low' : 'medium',
      message: leftS > 0 ? `A dress is due ${inMinutes(leftS)}.` : 'A dress is overdue.',
      remedy: advice(machine, 'dress') ?? 'Dress the wheels.',
    },
  ];
}

function coolantRange(
  { signals, coolant }: WatchedMachine,
  own: CoolantSettings,
  plant: AlarmSettings,
): Symptom[] {
  const { value = null, quality } = signals.coolant_temp_c ?? {};
  const { min_c = plant.coolant_min_c, max_c = plant.coolant_max_c } = own;
  if (value === null || (value >= min_c && value <= max_c)) return [];
  const isCold = value < min_c;
  const limit = isCold ? `below ${min_c}` : `above ${max_c}`;
  return [
    {
      kind: 'coolant',
      priority: 'medium',
      message: `Coolant is at ${value.toFixed(1)} °C, ${limit} °C.`,
      remedy: "Check the chiller, its set point and the tank's level.",
      suppressed: quality !== 'good' || (isCold && coolant.warming_up),
    },
  ];
}

const SENSOR_FAULTS: Record<Exclude<SignalView['quality'], 'good'>, string> = {
  stale: 'has stopped reporting',
  frozen: 'is frozen at one value',
  fault: 'gives impossible readings',
};

/** Other signals, such as a set speed, may well be sent only when they change. */
function feedsTwin(name: string): boolean {
  const signal = headOf(name)?.signal ?? name;
  return isTemperature(signal) || signal === 'spindle_power_kw' || signal === 'wheel_wear_um';
}

/** Such as "coolant", or "left spindle power". */
function sensorName(name: string): string {
  const head = headOf(name);
  return head ? `${head.side} ${sensorName(head.signal)}` : signalInfo(name).label.toLowerCase();
}

function sensors({ signals, ts }: WatchedMachine): Symptom[] {
  const watched = Object.entries(signals).filter(([name]) => feedsTwin(name));
  const quietSince = Date.parse(ts ?? '') - ALL_QUIET_MS;
  const allQuiet =
    watched.length > 1 &&
    watched.some(([, { quality }]) => quality === 'stale') &&
    watched.every(([, signal]) => Date.parse(signal.ts) < quietSince);

  const each = watched.flatMap(([subject, { quality }]): Symptom[] => {
    if (quality === 'good') return [];
    // The machine's reading may be worked out from the heads', and then has no sensor of its own.
    const isHeadAtFault = watched.some(
      ([name, side]) => headOf(name)?.signal === subject && side.quality !== 'good',
    );
    return [
      {
        kind: 'sensor',
        subject,
        priority: 'low',
        message: `The ${sensorName(subject)} sensor ${SENSOR_FAULTS[quality]}.`,
        remedy: 'Check the sensor and its cable. The twin is less sure without it.',
        suppressed: allQuiet || isHeadAtFault,
      },
    ];
  });
  if (!allQuiet) return each;
  const remedy = 'Check the gateway that sends the telemetry.';
  const message = 'All sensors have stopped reporting.';
  return [...each, { kind: 'sensor', priority: 'medium', message, remedy }];
}
