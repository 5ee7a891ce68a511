import type { Burn, HeatView } from '@grindtwin/contracts';
import { burnRisk, fittedFor, hottestSafeC, isUntested, PART_ENTERS_AT_C } from '../grinding';
import type { Machine } from './machine';
import { dullness, isLive } from './spindle-load';

/** A half-space warms in proportion to the flux, so the rise scales with the net power. */
export function faceTempC(riseC: number, wheelDullness: number): number {
  return PART_ENTERS_AT_C + riseC * wheelDullness;
}

/** The dullness at which a job comes too close to its burn limit. */
export function dullnessAtBurn(riseC: number, limitC: number): number {
  return (hottestSafeC(limitC) - PART_ENTERS_AT_C) / riseC;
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
  const { burnLimitC, load, job, surfaces } = machine.state;
  return {
    ...partBurn(machine, ts),
    burn_limit_c: burnLimitC,
    live: isLive(load, ts) && load.sharpKw !== null,
    extrapolated: isUntested(job, fittedFor('face_temp_c', surfaces)),
  };
}
