import { CHARACTERISTIC_LABELS } from '@grindtwin/contracts';
import type { Proposal } from '../advice';
import { coolantHeading, isWarmingUp } from './coolant-forecast';
import { recentCoolantC } from './coolant-history';
import { beyondDressing, likelyWorstUm, type Estimates } from './estimates';
import type { Machine } from './machine';
import type { Concern } from './process-state';
import { warmUpLeftS } from './warm-up';
import { againstLimit, duration, inSteps, microns } from './wording';

/** Open advice stays until the coolant is this far inside its range. */
const CLEAR_C = 0.5;
/** A forecast raises advice only once the coolant is this near the limit that it will cross. */
const NEAR_C = 1;
const STEP_C = 0.5;
/** Beyond this, a gain learned from everyday swings is not to be trusted. */
const LARGEST_MOVE_C = 4;
/** A move aims to leave this share of the tolerance free. */
const FORM_MARGIN = 0.15;

const degrees = (c: number): string => `${c.toFixed(1)} °C`;

function moveTo(
  topic: string,
  nowC: number,
  coolant_temp_c: number,
  words: Pick<Proposal, 'reason' | 'effect' | 'expected'>,
): Concern {
  const action = `${coolant_temp_c < nowC ? 'Cool' : 'Warm'} the coolant to ${coolant_temp_c} °C.`;
  return { topic, proposal: { kind: 'coolant', action, coolant_temp_c, ...words } };
}

function outOfRange(machine: Machine, ts: number, nowC: number): Concern | null {
  const { min_c = -Infinity, max_c = Infinity, setpoint_c } = machine.settings.coolant;
  if (min_c === -Infinity && max_c === Infinity) return null;
  const insetC = Math.min(NEAR_C + CLEAR_C, (max_c - min_c) / 2);
  const slackC = machine.state.open.coolant?.topic === 'range' ? Math.min(CLEAR_C, insetC / 2) : 0;
  const headingC = coolantHeading(machine, ts)?.settlesAtC ?? nowC;
  const crosses = (limitC: number, side: number): boolean => {
    const [beyondC, willBeC] = [
      side * (nowC - limitC) + slackC,
      side * (headingC - limitC) + slackC,
    ];
    return beyondC > 0 || (beyondC > -Math.min(NEAR_C, insetC / 2) && willBeC > CLEAR_C);
  };
  const tooWarm = crosses(max_c, 1);
  // Cold coolant on a machine that is warming up cures itself.
  if (!tooWarm && (!crosses(min_c, -1) || isWarmingUp(machine))) return null;

  const limitC = tooWarm ? max_c : min_c;
  const inside = tooWarm ? nowC <= limitC : nowC >= limitC;
  const heading = inside && Math.abs(headingC - nowC) > CLEAR_C;
  const targetC = Math.max(min_c + insetC, Math.min(max_c - insetC, setpoint_c));
  return moveTo('range', nowC, inSteps(targetC, 0.1), {
    reason: `The coolant is at ${degrees(nowC)}${heading ? ` and heading for ${degrees(headingC)}` : ''}, against ${tooWarm ? 'an upper' : 'a lower'} limit of ${degrees(limitC)}. Check the chiller.`,
    effect: 'Size and parallelism follow the coolant, and take some hours to settle.',
  });
}

function waitForWarmUp(machine: Machine, estimates: Estimates): Concern | null {
  const [form] = beyondDressing(estimates, machine.state.open.coolant?.topic === 'warm_up');
  if (!form) return null;
  const wait_s = Math.ceil(warmUpLeftS(machine.state.warmUp) / 600) * 600;
  return {
    topic: 'warm_up',
    proposal: {
      kind: 'coolant',
      wait_s,
      action: `Let the machine warm up for another ${duration(wait_s)}.`,
      reason: `${againstLimit(form)}, and the spindles are still warming.`,
      effect: 'Form errors change until the heads settle, so a tilt made now would be wrong later.',
    },
  };
}

function forForm(machine: Machine, estimates: Estimates, nowC: number): Concern | null {
  const { min_c = 1, max_c = Infinity } = machine.settings.coolant;
  const { frameC } = machine.state.coolant;
  for (const form of beyondDressing(estimates, machine.state.open.coolant?.topic === 'form')) {
    const gain = form.coolant_gain_um_per_c;
    if (!gain) continue;
    // The error is that of the frame, which lags: the coolant may already have moved enough.
    const moveC = ((1 - FORM_MARGIN) * form.upperUm - likelyWorstUm(form)) / gain;
    const targetC = inSteps(frameC + moveC, STEP_C);
    const stillToMoveC = (targetC - nowC) * Math.sign(moveC);
    if (Math.abs(moveC) > LARGEST_MOVE_C || targetC < min_c || targetC > max_c) continue;
    if (stillToMoveC < (machine.state.open.coolant ? STEP_C : 2 * STEP_C)) continue;
    const { characteristic, predicted } = form;
    const toUm = Math.max(0, predicted.value + gain * (targetC - frameC));
    return moveTo('form', nowC, targetC, {
      reason: `${againstLimit(form)}, and it moves ${Math.abs(gain).toFixed(2)} µm for each °C of coolant.`,
      effect: `${CHARACTERISTIC_LABELS[characteristic]} should fall to about ${microns(toUm)} over some hours.`,
    });
  }
  return null;
}

export function adviseCoolant(machine: Machine, ts: number, estimates: Estimates): Concern | null {
  if (machine.state.activity === 'off') return null;
  const nowC = recentCoolantC(machine.state.coolant, ts);
  const range = nowC === null ? null : outOfRange(machine, ts, nowC);
  if (range) return range;
  if (isWarmingUp(machine)) return waitForWarmUp(machine, estimates);
  return nowC === null ? null : forForm(machine, estimates, nowC);
}
