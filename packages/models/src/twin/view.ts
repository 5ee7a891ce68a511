import {
  type CharacteristicView,
  type SignalView,
  type Tolerance,
  type TwinView,
  type Verdict,
} from '@grindtwin/contracts';
import { openSuggestions } from '../advice';
import type { ProcessMonitor } from '../process';
import { isGrinding } from './conditions';
import { coolantGain, explain } from './estimator/explain';
import { PARTS_SINCE_DRESS } from './features';
import type { Moment } from './moment';
import { estimateAhead, momentAhead } from './outlook';
import { estimateAt, gaugingsNeeded, publishedCoolantUm, toPrediction } from './predict';
import { formEstimates } from './process-review';
import { whyExtrapolating } from './review';
import { qualityOf } from './sensor';
import { toleranceView } from './setups';
import { presentMoment, type Track, type TwinState } from './state';
import { VERDICTS_BY_SEVERITY } from './verdict';

const FORECAST_STEP_S = 300;
const FORECAST_STEPS = 12;

function iso(ts: number): string {
  return new Date(ts).toISOString();
}

/** When values at the forecast's steps, the first being now, cross a limit. */
function secondsToLeave(
  valuesUm: number[],
  { lower = -Infinity, upper = Infinity }: Tolerance,
): number | null {
  const first = valuesUm.findIndex((valueUm) => valueUm < lower || valueUm > upper);
  if (first <= 0) return first === 0 ? 0 : null;
  const [insideUm, outsideUm] = [valuesUm[first - 1]!, valuesUm[first]!];
  const limitUm = outsideUm > upper ? upper : lower;
  return FORECAST_STEP_S * (first - 1 + (limitUm - insideUm) / (outsideUm - insideUm));
}

function viewTrack(
  state: TwinState,
  track: Track,
  now: Moment,
  ahead: { ts: string; moment: Moment }[],
): CharacteristicView {
  const { name, estimator, lastMeasured } = track;
  const estimate = estimateAt(state, track, now);
  const predicted = toPrediction(state, name, estimate);
  const tolerance = toleranceView(state.setups, name);
  const forecast = ahead.map(({ ts, moment }) => {
    const { value, low, high } = toPrediction(
      state,
      name,
      estimateAhead(state, track, estimate, moment),
    );
    return { ts, value, low, high };
  });
  const valuesUm = [predicted, ...forecast].map(({ value }) => value);
  const coolant = publishedCoolantUm(state, name, now);
  const ungauged = {
    baseline: predicted.value - coolant,
    coolant,
    other_heat: 0,
    wear: 0,
    offsets: 0,
    unexplained: 0,
  };
  return {
    verdict: track.judgement.verdict,
    predicted,
    tolerance,
    last_measured: lastMeasured && { ts: iso(lastMeasured.ts), value: lastMeasured.value },
    gauged: estimator?.gauged ?? 0,
    gaugings_needed: gaugingsNeeded(track, now),
    extrapolating: whyExtrapolating(state, track, now) !== null,
    forecast,
    leaves_tolerance_in_s: estimator && secondsToLeave(valuesUm, tolerance),
    ...(estimator
      ? explain(estimator, now, predicted.value)
      : { causes: ungauged, confounded: [] }),
    coolant_gain_um_per_c: estimator && coolantGain(estimator, now),
  };
}

/** A form error that is still being learned does not hide a verdict on the others. */
function worstVerdict(tracks: Track[]): Verdict {
  const verdicts: Verdict[] = tracks
    .filter(({ estimator }) => estimator)
    .map(({ judgement }) => judgement.verdict)
    .filter((verdict) => verdict !== 'learning');
  return VERDICTS_BY_SEVERITY.findLast((verdict) => verdicts.includes(verdict)) ?? 'learning';
}

export function viewOf(state: TwinState, monitor: ProcessMonitor): TwinView {
  const { conditions, tracks, setups } = state;
  const started = Number.isFinite(conditions.ts);
  const now = presentMoment(state);
  const ahead = Array.from({ length: started ? FORECAST_STEPS : 0 }, (_, step) => {
    const moment = momentAhead(state, now, (step + 1) * FORECAST_STEP_S);
    return { ts: iso(moment.ts), moment };
  });
  const shown = tracks.filter(
    ({ name, estimator }) =>
      name === 'height_dev_um' || estimator || setups.current.tolerances?.[name],
  );
  const signals = [...conditions.signals].map(([name, { sensor }]): [string, SignalView] => [
    name,
    {
      value: Number.isNaN(sensor.value) ? null : sensor.value,
      ts: iso(sensor.ts),
      quality: qualityOf(sensor, conditions.ts),
    },
  ]);
  const characteristics = Object.fromEntries(
    shown.map((track) => [track.name, viewTrack(state, track, now, ahead)]),
  );
  const ts = started ? conditions.ts : 0;
  return {
    ts: started ? iso(conditions.ts) : null,
    activity: isGrinding(conditions) ? 'grinding' : 'idle',
    verdict: worstVerdict(tracks),
    signals: Object.fromEntries(signals),
    characteristics,
    angle: null,
    wheel: monitor.wheelView(ts, formEstimates(state)),
    coolant: monitor.coolantView(ts),
    heat: monitor.heatView(ts),
    parts: { ...state.parts, since_dress: now.features[PARTS_SINCE_DRESS]! },
    setup: setups.current,
    suggestions: openSuggestions(state.book),
  };
}
