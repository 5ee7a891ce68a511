import type {
  Characteristic,
  Measured,
  PartFields,
  PerCharacteristic,
  Prediction,
  Suggestion,
} from '@grindtwin/contracts';
import { answer, followUp } from '../advice';
import { countPart } from './conditions';
import { createEstimator, learnFrom } from './estimator/estimator';
import { LEVEL } from './estimator/passage';
import type { Moment } from './moment';
import type { Occasion } from './occasion';
import { estimateAt, estimateNow, toPrediction } from './predict';
import { lacksAll, readGauging, takeWorseFace } from './read-gauging';
import { markChanged, pastMoment, presentMoment, type Track, type TwinState } from './state';
import type { FindPart, HideGauging, KnownPart } from './step';

export interface PartStep {
  seq: number;
  fields: PartFields;
  findPart: FindPart;
  hide: HideGauging | undefined;
}

function partToJoin(
  step: PartStep,
  ts: number,
  measured: Measured,
  windowS: number,
): KnownPart | undefined {
  const { part_id } = step.fields;
  const known = part_id === undefined ? undefined : step.findPart(part_id);
  if (!known || Math.abs(ts - known.groundTs) > windowS * 1000) return undefined;
  return lacksAll(known.measured, measured) ? known : undefined;
}

function predictPart(
  state: TwinState,
  moment: Moment,
  isNow: boolean,
): PerCharacteristic<Prediction> {
  const predicted: PerCharacteristic<Prediction> = {};
  for (const track of state.tracks) {
    const estimate = isNow ? estimateNow(state, track, moment) : estimateAt(state, track, moment);
    predicted[track.name] = toPrediction(state, track.name, estimate);
  }
  return predicted;
}

/** False if the reading is not believed. */
function learnReading(
  state: TwinState,
  track: Track,
  moment: Moment,
  readingUm: number,
  changed: Suggestion[],
): boolean {
  const { channels } = state.conditions;
  if (!track.estimator) {
    track.estimator = createEstimator(track.name, moment, state.conditions, readingUm);
    return true;
  }
  const inOrder = moment.ts >= track.estimator.anchor.ts;
  const expected = learnFrom(track.estimator, moment, channels, readingUm);
  if (expected && inOrder) {
    const finding = {
      characteristic: track.name,
      changedTs: moment.standing.ts,
      errorUm: readingUm - expected.valueUm,
      learnedUm: track.estimator.belief.mean[LEVEL]! - expected.valueUm,
      noiseUm2: expected.noiseUm2,
    };
    followUp(state.book, finding, changed);
  }
  return expected !== null;
}

export function takePart(occasion: Occasion, step: PartStep): void {
  const { state, settings, monitor, ts, result, changed } = occasion;
  const { fields } = step;
  const problems: string[] = [];
  const measured = readGauging(fields, state.setups.current, settings, problems);
  if (problems.length > 0) result.problems = problems;
  if (measured && Object.keys(measured).length === 0) return;

  const joined = measured ? partToJoin(step, ts, measured, settings.join_window_s) : undefined;
  const delayMs = measured ? Math.round(settings.gauge_delay_s * 1000) : 0;
  const groundTs = joined?.groundTs ?? fields.ground_ts ?? ts - delayMs;
  if (!joined) {
    state.parts.ground += 1;
    state.wear.lately.parts += 1;
    countPart(state.conditions, groundTs >= state.wear.dressTs);
  }
  const isNow = !joined && groundTs >= state.conditions.ts;
  const moment = isNow
    ? presentMoment(state)
    : pastMoment(state, Math.min(groundTs, state.conditions.ts));
  if (!joined) {
    state.start ??= { ...moment, features: moment.features.slice() };
    result.part = {
      groundTs,
      predicted: predictPart(state, moment, isNow),
      burn: monitor.partGround(groundTs),
    };
  }
  if (!measured) return;

  const earlier = joined?.measured ?? {};
  takeWorseFace(measured, earlier);
  const wild: Characteristic[] = [];
  result.gauging = { partSeq: joined?.seq ?? step.seq, measured, wild };
  if (step.hide?.(result.gauging.partSeq)) return;

  if (fields.faces) {
    monitor.gauging(groundTs, fields.part_id ?? null, fields.faces);
    state.processReview.ts = -Infinity;
  }
  if (Object.keys(earlier).length === 0) state.parts.gauged += 1;
  for (const track of state.tracks) {
    const value = measured[track.name];
    if (value === undefined || value === earlier[track.name]) continue;
    if (ts >= (track.lastMeasured?.ts ?? -Infinity)) track.lastMeasured = { ts, value };
    if (!learnReading(state, track, moment, value, changed)) wild.push(track.name);
  }
  if (measured.height_dev_um !== undefined) answer(state.book, ts, { kind: 'gauge' }, changed);
  markChanged(state);
}
