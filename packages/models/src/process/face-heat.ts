import type { Burn, HeatView } from '@grindtwin/contracts';
import {
  burnRisk,
  FACE_TEMP_SCATTER,
  isUntested,
  STAR_ARM,
  STUDY_FACTORS,
  studyResponses,
  type Job,
} from '../grinding';
import type { Machine } from './machine';
import { dullness, isLive } from './spindle-load';

const PART_ENTERS_AT_C = 20;

/** The rise grows with this power of the feed at the centre of the study's trials. */
const FEED_EXPONENT = 0.16;

/** Advice acts where one face in ten would be over the limit. */
const ACTION_DEVIATIONS = 1.28;

/** How far sharp wheels heat a face on a job. */
export function sharpRiseC(job: Job): number {
  const { centre, step } = STUDY_FACTORS.feed_m_min;
  const reach = STAR_ARM * step;
  const feed_m_min = Math.max(centre - reach, Math.min(centre + reach, job.feed_m_min));
  const testedRiseC = studyResponses({ ...job, feed_m_min }).faceTempC - PART_ENTERS_AT_C;
  return testedRiseC * (job.feed_m_min / feed_m_min) ** FEED_EXPONENT;
}

/** A half-space warms in proportion to the flux, so the rise scales with the net power. */
export function faceTempC(riseC: number, wheelDullness: number): number {
  return PART_ENTERS_AT_C + riseC * wheelDullness;
}

/** The dullness at which a job comes too close to its burn limit. */
export function dullnessAtBurn(riseC: number, limitC: number): number {
  return (limitC / (1 + ACTION_DEVIATIONS * FACE_TEMP_SCATTER) - PART_ENTERS_AT_C) / riseC;
}

function burnAt({ state, sharpRiseC: riseC }: Machine, wheelDullness: number): Burn {
  const face_temp_c = faceTempC(riseC, wheelDullness);
  const limitC = state.burnLimitC;
  return { face_temp_c, risk: limitC === null ? null : burnRisk(face_temp_c, limitC) };
}

/** Of a part ground at `ts`. With no live power, the wheels count as they were last seen. */
export function partBurn(machine: Machine, ts: number): Burn {
  const { load } = machine.state;
  return burnAt(machine, dullness(load, isLive(load, ts) ? load.fastKw : load.slowKw));
}

export function heatView(machine: Machine, ts: number): HeatView {
  const { burnLimitC, load, job } = machine.state;
  return {
    ...partBurn(machine, ts),
    burn_limit_c: burnLimitC,
    live: isLive(load, ts) && load.sharpKw !== null,
    extrapolated: isUntested(job),
  };
}
