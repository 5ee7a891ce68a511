import { DEFAULT_TOLERANCES } from '@grindtwin/contracts';
import {
  bestTiltRatio,
  circleOfPoints,
  faceHeightsUm,
  riseWithGammaUm,
  setupCorrection,
  type Pass,
} from '../grinding';
import { fitPlane } from '../metrology';
import { mean } from '../statistics/sample';
import { isWarmingUp } from './coolant-forecast';
import { beyondDressing, type Estimates, type FormEstimate } from './estimates';
import type { Machine } from './machine';
import type { Concern } from './process-state';
import { median } from './samples';
import { againstLimit, inSteps, microns } from './wording';

const RIM_POINTS = 12;
/** Heat moves the heads, so an older trace no longer shows how they stand. */
const TRACE_VALID_MS = 4 * 3_600_000;
/** While form errors are within limits, a tilt must win this share of the parallelism tolerance. */
const WORTHWHILE_SHARE = 0.3;
/** Open advice stays until the gain is down to this share of what opened it. */
const HOLD_SHARE = 0.6;
/** The advised number of steps changes only once the need is this many steps away from it. */
const STEP_HOLD = 0.8;
/** One move changes gamma by at most this share: the model is not trusted further. */
const LARGEST_MOVE_SHARE = 0.35;

/** How each face slopes away from the drum axis, and the change of gamma that would level it. */
interface TiltError {
  riseUm: number;
  gammaChangeMm: number;
  reason: string;
}

const rimOf = (pass: Pass): ReturnType<typeof circleOfPoints> =>
  circleOfPoints(pass.job.diameter_mm / 2, RIM_POINTS);

function riseAcrossUm(pass: Pass, rimUm: readonly number[]): number {
  const points = rimOf(pass).map((point, index) => ({ ...point, z_um: rimUm[index] ?? NaN }));
  return fitPlane(points).slopeXUmPerMm * pass.job.diameter_mm;
}

function tracedError(machine: Machine, pass: Pass, rises: readonly number[]): TiltError | null {
  // Of two traces that differ, the milder counts: the other may have had a chip under the probe.
  const riseUm = inSteps(median(rises.length === 2 ? [...rises, 0] : rises), 0.05);
  const points = rimOf(pass).map((at) => ({
    ...at,
    z_um: (riseUm * at.x_mm) / pass.job.diameter_mm,
  }));
  const correction = machine.cached('correction', [pass, riseUm], () =>
    setupCorrection(pass, points),
  );
  const side = riseUm > 0 ? 'away from' : 'nearest';
  const reason = `Traced faces stand ${microns(Math.abs(riseUm))} high on the side ${side} the drum axis.`;
  return correction && { riseUm, gammaChangeMm: correction.gammaChangeMm, reason };
}

function statedError(machine: Machine, pass: Pass): TiltError {
  const { nu_mm, gamma_mm, band_mm } = pass.job;
  const best = bestTiltRatio(pass.geometry, band_mm);
  return {
    riseUm: machine.cached('rise', pass, () =>
      riseAcrossUm(pass, faceHeightsUm(pass, rimOf(pass))),
    ),
    gammaChangeMm: best * nu_mm - gamma_mm,
    reason: `The horizontal tilt is ${(gamma_mm / nu_mm).toFixed(2)} times the vertical one, and ${best.toFixed(2)} gives the flattest face.`,
  };
}

function correct(
  machine: Machine,
  pass: Pass,
  error: TiltError,
  estimates: Estimates,
  atRisk: boolean,
): Concern | null {
  const { tilt_step_mm: stepMm, quill_step_um: quillStepUm } = machine.settings;
  const largestMm = LARGEST_MOVE_SHARE * pass.job.gamma_mm;
  const neededMm = Math.max(-largestMm, Math.min(largestMm, error.gammaChangeMm));
  const openMm = machine.state.open.tilt?.proposal.gamma_change_mm;
  const held = openMm !== undefined && Math.abs(openMm - neededMm) < STEP_HOLD * stepMm;
  const gamma_change_mm = held ? openMm : inSteps(neededMm, stepMm);
  if (!held && Math.abs(neededMm) < STEP_HOLD * stepMm) return null;
  if (pass.job.gamma_mm + gamma_change_mm <= 0) return null;

  const rises = machine.cached('move', [pass, gamma_change_mm], () =>
    riseWithGammaUm(pass, rimOf(pass), gamma_change_mm),
  );
  // Both heads tilt, as mirror images, so the two faces' slopes and heights add up.
  const gainUm = 2 * (Math.abs(error.riseUm) - Math.abs(error.riseUm + riseAcrossUm(pass, rises)));
  const parallelism = estimates.parallelism_um;
  const toleranceUm =
    (parallelism?.tolerance ?? DEFAULT_TOLERANCES.parallelism_um).upper ?? Infinity;
  const worthUm = WORTHWHILE_SHARE * toleranceUm * (atRisk ? 0.5 : 1);
  if (gainUm < worthUm * (openMm === undefined ? 1 : HOLD_SHARE)) return null;

  const offset_um = inSteps(-2 * mean(rises), quillStepUm);
  const quill =
    offset_um === 0
      ? ''
      : `, and offset the height by ${offset_um > 0 ? '+' : '−'}${Math.abs(offset_um)} µm`;
  const from_um = parallelism?.gauged ? parallelism.predicted.value : null;
  return {
    topic: 'correct',
    proposal: {
      kind: 'tilt',
      gamma_change_mm,
      offset_um,
      action: `${gamma_change_mm > 0 ? 'Increase' : 'Reduce'} the horizontal tilt of both heads by ${Math.abs(gamma_change_mm)} mm${quill}.`,
      reason: error.reason,
      effect: `Parallelism should improve by about ${microns(gainUm)}, with the height unchanged.`,
      ...(from_um !== null && {
        expected: {
          characteristic: 'parallelism_um',
          from_um,
          to_um: Math.max(0, from_um - gainUm),
        },
      }),
    },
  };
}

function askForTrace(form: FormEstimate): Concern {
  return {
    topic: 'trace',
    proposal: {
      kind: 'tilt',
      action: 'Trace both faces of a part, from the side that was furthest from the drum axis.',
      reason: `${againstLimit(form)}, but that number does not say which way the heads lean.`,
      effect: 'The trace gives the direction and size of the tilt to make.',
    },
  };
}

export function adviseTilt(machine: Machine, ts: number, estimates: Estimates): Concern | null {
  const { pass, state } = machine;
  // A part that spins has no side that stayed furthest from the drum axis.
  if (!pass || pass.job.spin_turns > 0 || isWarmingUp(machine)) return null;
  const form = beyondDressing(estimates, state.open.tilt !== null).find(
    ({ characteristic }) => characteristic !== 'flatness_um',
  );
  const rises = state.traces.tilts
    .filter((tilt) => ts - tilt.ts < TRACE_VALID_MS)
    .map((tilt) => tilt.riseUm);

  // One trace alone may be wild, so it needs the gauged form errors to agree that something is off.
  if (rises.length >= (form ? 1 : 2)) {
    const traced = tracedError(machine, pass, rises);
    return traced && correct(machine, pass, traced, estimates, form !== undefined);
  }
  const stated =
    state.tiltsStated && !state.traces.seenOriented
      ? correct(machine, pass, statedError(machine, pass), estimates, form !== undefined)
      : null;
  return stated ?? (form ? askForTrace(form) : null);
}
