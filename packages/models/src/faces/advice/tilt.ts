/** Advises a tilt: a small trial while the direction is open, and then the move that finishes or reverses it. */
import { CHARACTERISTIC_LABELS } from '@grindtwin/contracts';
import type { Proposal } from '../../advice';
import { misfit, tiltHeightChangeUm } from '../../grinding';
import { inSteps, microns, tidy } from '../../process/wording';
import { faceCauses, umPerMm, wornUm } from '../causes';
import type { FaceConditions } from '../conditions';
import { isDirectionKnown, predictAngle, type AngleEstimate } from '../predict';
import {
  fallsTo,
  promise,
  stateOf,
  valueIn,
  WORTH_SHARE,
  type FaceOutlook,
  type Fault,
} from './outlook';
import { isJudging, isWorthRetrying, mayTry, type Trial } from './trials';

/**
 * A trial should show through the noise by this many deviations, and be this share of the need. It
 * is at most this share of gamma, and twice that after one that did not help.
 */
const TRIAL = { sds: 4, ofNeed: 0.4, ofGamma: 0.1 };
/** A trial is for an angle that makes this share of the limit, and this many steps. */
const FAR = { share: 0.2, steps: 0.7 };
/**
 * The chance of such an angle at which a trial pays. With parts being scrapped it is small, and where
 * a dress would do, large. It rises with each trial that did not help, until trials stop for a while.
 */
const HOPE = {
  scrapping: [0.06, 0.06, 0.25, 0.6],
  usual: [0.35, 0.5],
  worn: [0.75],
  again: 0.3,
  stays: 0.6,
};
/**
 * The model may be wrong about a floor that no tilt has tested. So a first trial is made whatever it
 * believes, once about 1 reading in 8 is out, as if this share of the error were the angle's.
 */
const UNTESTED = { sds: 1.15, angleShare: 0.6 };
/** With the setter at the machine, or with parts being scrapped, a smaller gain is worth having. */
const SMALL_GAIN_SHARE = 0.08;
const SCRAP_SHARE = 0.95;
/** Where wear makes this share of the limit, a dress is the surer way to stop scrap. */
const WORN_SHARE = 0.35;
/** A move suits the heads as they will stand this much later too, so that the next is longer in coming. */
const AIM_AHEAD_S = 1800;
/** One move changes gamma by at most this share: the model is not trusted further. */
const LARGEST_MOVE_SHARE = 0.45;
/** The amount on the screen stays while it leaves the heads within this many steps of the best amount. */
const HOLD_STEPS = 0.4;

function tilted(conditions: FaceConditions, byMm: number): FaceConditions {
  return { ...conditions, tiltMm: conditions.tiltMm + byMm };
}

function mostSteps({ job, settings }: FaceOutlook): number {
  return Math.floor((LARGEST_MOVE_SHARE * job.gamma_mm) / settings.tilt_step_mm);
}

/** The move that leaves the least angle, over all hypotheses. */
function bestMoveMm(
  outlook: FaceOutlook,
  angle: AngleEstimate,
  openMm: number | undefined,
): number {
  const { model, now, settings } = outlook;
  const stepMm = settings.tilt_step_mm;
  const later = outlook.ahead(AIM_AHEAD_S);
  const leftMm = (moveMm: number): number =>
    (predictAngle(model, tilted(now, moveMm)).sizeMm +
      predictAngle(model, tilted(later, moveMm)).sizeMm) /
    2;
  const stride = -Math.sign(angle.signedMm) * stepMm;
  let best = { steps: 0, leftMm: leftMm(0) };
  for (let steps = 1; steps <= mostSteps(outlook); steps++) {
    const next = { steps, leftMm: leftMm(steps * stride) };
    if (next.leftMm >= best.leftMm) break;
    best = next;
  }
  const holds =
    openMm !== undefined && leftMm(openMm) < best.leftMm + HOLD_STEPS * stepMm * angle.lever;
  return holds ? openMm : tidy(best.steps * stride);
}

/** A head turns about its pivot, so the quills must make up for what that does to the size. */
function move(
  { settings, job }: FaceOutlook,
  gamma_change_mm: number,
  opening: string,
): Pick<Proposal, 'kind' | 'action' | 'gamma_change_mm' | 'offset_um' | 'urgent'> {
  const change = { gamma_mm: gamma_change_mm, nu_mm: 0 };
  const sizeUm = tiltHeightChangeUm(settings.geometry, job.band_mm, change);
  const offset_um = inSteps(-sizeUm, settings.quill_step_um);
  const quill =
    offset_um === 0
      ? ''
      : `, and offset the height by ${offset_um > 0 ? '+' : '−'}${Math.abs(offset_um)} µm`;
  const verb = gamma_change_mm > 0 ? 'increase' : 'reduce';
  const words = `${opening}${verb} the horizontal tilt of both heads by ${Math.abs(gamma_change_mm)} mm${quill}.`;
  const action = words.charAt(0).toUpperCase() + words.slice(1);
  return { kind: 'tilt', action, gamma_change_mm, offset_um, urgent: true };
}

function whyTilted({ model, now }: FaceOutlook, { error, angleUm }: Fault): string {
  const { coolant, other_heat } = faceCauses(model, now)[error]!;
  const [cause, byUm] = coolant >= other_heat ? ['The coolant', coolant] : ['Heat', other_heat];
  const share = Math.min(1, byUm / angleUm);
  return share < 0.3 ? '' : ` ${cause} has done ${inSteps(100 * share, 10)} % of that.`;
}

function correction(
  outlook: FaceOutlook,
  fault: Fault,
  angle: AngleEstimate,
  trial: Trial | null,
  open: Proposal | null,
): Proposal | null {
  const { name, valueUm, limitUm } = fault;
  const moveMm = bestMoveMm(outlook, angle, open?.trial ? undefined : open?.gamma_change_mm);
  if (moveMm === 0) return null;
  const expected = promise(fault, valueIn(outlook, tilted(outlook.now, moveMm), fault));
  const takesLittle = trial !== null || open !== null || valueUm > SCRAP_SHARE * limitUm;
  if (valueUm - expected.to_um < (takesLittle ? SMALL_GAIN_SHARE : WORTH_SHARE) * limitUm)
    return null;
  const went = trial && (trial.gammaMm * moveMm > 0 ? 'right' : 'wrong');
  const label = CHARACTERISTIC_LABELS[name].toLowerCase();
  return {
    ...move(outlook, moveMm, ''),
    reason: went
      ? `The trial went the ${went} way. ${stateOf(fault)}, and this ${went === 'right' ? 'finishes' : 'reverses'} it.`
      : `${stateOf(fault)}, and ${microns(fault.angleUm)} of the ${label} comes from the tilt of the heads.${whyTilted(outlook, fault)}`,
    effect: `${fallsTo(fault, expected.to_um)}, with the height unchanged.`,
    expected,
  };
}

/** 1 if the heads more likely have too much gamma, and -1 if too little. */
function likelyLean(
  { model, settings, job, sizeStepUm }: FaceOutlook,
  { signedMm, sizeMm }: Pick<AngleEstimate, 'signedMm' | 'sizeMm'>,
  last: Trial | null,
): number {
  // A head turns about its pivot, so the size tells the way of a knock that the faces have just shown.
  const knockMm =
    sizeStepUm / tiltHeightChangeUm(settings.geometry, job.band_mm, { gamma_mm: 1, nu_mm: 0 });
  const justKnocked = model.steppedAtPart === model.parts && model.parts > (last?.parts ?? 0) + 2;
  if (justKnocked && Math.abs(knockMm) > sizeMm / 3) return Math.sign(knockMm);
  // With nothing to go by, less tilt: should the quill move fall short, parts come out tall, not scrap.
  return signedMm < -0.2 * sizeMm ? -1 : 1;
}

/** The angle that would make all of some gauged error, wear aside. It cannot be more than any allows. */
function largestAngleMm({ model, now }: FaceOutlook, all: readonly Fault[]): number {
  const allowedMm = all.map(
    ({ error, valueUm }) => (valueUm - wornUm(model, now, error)) / umPerMm(model, now, error),
  );
  return Math.min(...allowedMm);
}

function tryOut(
  outlook: FaceOutlook,
  { fault, all }: { fault: Fault; all: readonly Fault[] },
  { lever }: AngleEstimate,
  last: Trial | null,
  open: Proposal | null,
): Proposal | null {
  const { model, now, settings, job } = outlook;
  const { name, error, valueUm, limitUm, levelUm2, noiseUm2 } = fault;
  const stepMm = lever * settings.tilt_step_mm;
  const stepUm = stepMm * umPerMm(model, now, error);
  const farMm = stepMm * Math.max(FAR.steps, (FAR.share * limitUm) / stepUm);
  const { far, signedMm, sizeMm } = predictAngle(model, now, farMm);
  const fruitless = last?.fruitless ?? 0;
  const isOver = valueUm > SCRAP_SHARE * limitUm;
  const isWorn = wornUm(model, now, error) > (isOver ? WORN_SHARE : WORTH_SHARE) * limitUm;
  const isScrapping = isOver && !isWorn;
  const hope =
    HOPE[isWorn ? 'worn' : isOver ? 'scrapping' : 'usual'][fruitless] ??
    (isScrapping && isWorthRetrying(model, last!) ? HOPE.again : Infinity);
  const leastChance = hope * (open ? HOPE.stays : 1);
  const couldBeSteps = (UNTESTED.angleShare * largestAngleMm(outlook, all)) / stepMm;
  const isUntested =
    fruitless === 0 &&
    !isWorn &&
    couldBeSteps * stepMm > farMm &&
    (name !== 'flatness_um' || now.sensitivity.spin > 0) &&
    (open !== null || valueUm + UNTESTED.sds * Math.sqrt(levelUm2 + noiseUm2) > limitUm);
  if (!(far.chance > leastChance) && !isUntested) return null;

  const neededSteps = Math.max(far.sizeMm / stepMm, isUntested || isScrapping ? couldBeSteps : 0);
  const wantedSteps = Math.max(
    Math.round(TRIAL.ofNeed * neededSteps),
    Math.ceil(((1 + fruitless / 2) * TRIAL.sds * Math.sqrt(noiseUm2)) / stepUm),
  );
  const largestSteps =
    ((fruitless > 0 ? 2 : 1) * TRIAL.ofGamma * job.gamma_mm) / settings.tilt_step_mm;
  const steps = Math.max(1, Math.round(Math.min(wantedSteps, 0.6 * neededSteps, largestSteps)));
  const fresh = tidy(
    -likelyLean(outlook, { signedMm, sizeMm }, last) * steps * settings.tilt_step_mm,
  );
  const moveMm = open?.trial ? open.gamma_change_mm! : fresh;
  const changeUm = Math.min(
    (Math.abs(moveMm) / settings.tilt_step_mm) * stepUm,
    fault.gauge.recentUm[0]!,
  );
  const blame = far.chance > 0.5 ? 'most likely' : 'perhaps';
  return {
    ...move(outlook, moveMm, 'As a trial, '),
    trial: true,
    reason: `${stateOf(fault)}, ${blame} from the tilt of the heads.${whyTilted(outlook, fault)} The readings do not yet show for sure which way they lean.`,
    effect: `${CHARACTERISTIC_LABELS[name]} will fall or rise by about ${microns(changeUm)}. Gauge the next part, and the twin will finish or reverse the move.`,
  };
}

/** Trials that have won nothing are undone, so that the band fits the heads again. */
function takeBack(outlook: FaceOutlook, worst: Fault, trial: Trial): Proposal | null {
  const moveMm = inSteps(-trial.netMm, outlook.settings.tilt_step_mm);
  const hasHelped = worst.valueUm / worst.limitUm < trial.fromShare - SMALL_GAIN_SHARE / 2;
  if (moveMm === 0 || trial.fruitless === 0 || hasHelped) return null;
  return {
    ...move(outlook, moveMm, ''),
    reason: `The trial did not help. ${stateOf(worst)}, and this reverses it.`,
    effect: 'The heads will stand as they did before, with the height unchanged.',
  };
}

function mostTilted(faults: readonly Fault[]): Fault | undefined {
  return faults.toSorted((a, b) => b.angleUm / b.limitUm - a.angleUm / a.limitUm)[0];
}

/** A trial is finished or reversed even if no error is `pressing` any more. */
export function adviseTilt(
  outlook: FaceOutlook,
  { all, pressing }: Record<'all' | 'pressing', readonly Fault[]>,
  lastTrial: Trial | null,
  open: Proposal | null,
): Proposal | null {
  const { model, now, settings, job } = outlook;
  const trial = isJudging(model, lastTrial, open) ? lastTrial : null;
  const fault = mostTilted(pressing) ?? (trial && mostTilted(all));
  if (!fault || mostSteps(outlook) < 1 || misfit(settings.geometry, job)) return null;
  const angle = predictAngle(model, now);
  const sure = isDirectionKnown(angle) ? correction(outlook, fault, angle, trial, open) : null;
  if (sure || !mayTry(model, lastTrial)) return sure;
  const another = pressing.length > 0 && tryOut(outlook, { fault, all }, angle, lastTrial, open);
  return another || (trial && takeBack(outlook, all[0]!, trial));
}
