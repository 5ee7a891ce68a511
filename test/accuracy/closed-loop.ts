/** Closes the size loop on the simulated grinder, with the twin's advice or with a classic controller. */
import type { WireMessage } from '@grindtwin/contracts';
import {
  COOLANT_SETPOINT_C,
  SimulatedGrinder,
  type Command,
  type ScheduledCommand,
  type SimulatedDress,
} from '@grindtwin/simulator';
import { Driver } from './driver';
import { decoded, HOUR_MS, START_MS } from './grinder';

const TOLERANCE_UM = 3;
const QUILL_STEP_UM = 2;
/** Either controller's move is made at the end of the half minute in which it was called for. */
const RESPONSE_MS = 30_000;

type Controller = (messages: WireMessage[], dresses: SimulatedDress[]) => Command | null;

export interface LoopCase {
  seeds: readonly number[];
  gaugeEvery: number;
  hours: number;
  /** The chiller is set this much higher, and back, in turns of six hours. */
  coolantStepC?: number;
}

export interface LoopResult {
  parts: number;
  /** Parts whose true height is out of tolerance, from the cold start on. */
  scrap: number;
  /** Those of them made from the second dress on. */
  laterScrap: number;
  offsets: number;
}

function coolantSteps(stepC: number, hours: number): ScheduledCommand[] {
  return Array.from({ length: Math.floor(hours / 6) }, (_, turn) => ({
    atMs: START_MS + 6 * (turn + 1) * HOUR_MS,
    command: { kind: 'coolant', setpointC: COOLANT_SETPOINT_C + (turn % 2 === 0 ? stepC : 0) },
  }));
}

function run(
  { seeds, gaugeEvery, hours, coolantStepC }: LoopCase,
  createController: () => Controller,
): LoopResult {
  const total = { parts: 0, scrap: 0, laterScrap: 0, offsets: 0 };
  for (const seed of seeds) {
    const grinder = new SimulatedGrinder({
      seed,
      startMs: START_MS,
      gaugeEvery,
      gaugeNoiseUm: 0.5,
      toleranceUm: TOLERANCE_UM,
      quillStepUm: QUILL_STEP_UM,
      operator: 'off',
      script: coolantStepC ? coolantSteps(coolantStepC, hours) : [],
    });
    const control = createController();
    let dressed = 0;
    for (let ms = RESPONSE_MS; ms <= hours * HOUR_MS; ms += RESPONSE_MS) {
      const { messages, parts, dresses } = grinder.advanceTo(START_MS + ms);
      total.parts += parts.length;
      const scrap = parts.filter(
        ({ truth }) => Math.abs(truth.height_dev_um) > TOLERANCE_UM,
      ).length;
      dressed += dresses.length;
      total.scrap += scrap;
      if (dressed >= 2) total.laterScrap += scrap;
      const command = control(messages, dresses);
      if (!command) continue;
      grinder.apply(command);
      total.offsets += 1;
    }
  }
  return total;
}

/** Applies every offset that the twin advises, and ignores its requests for more gaugings. */
export function followAdvice(loop: LoopCase): LoopResult {
  return run(loop, () => {
    const driver = new Driver({ quill_step_um: QUILL_STEP_UM });
    return (messages) => {
      const changes = messages.flatMap(
        (message) => driver.send(decoded(message)).suggestions ?? [],
      );
      const advice = changes.findLast(({ kind, outcome }) => kind === 'offset' && !outcome);
      if (advice?.state !== 'open' || advice.offset_um === undefined) return null;
      return { kind: 'offset', offsetUm: advice.offset_um, suggestionId: advice.id };
    };
  });
}

function deadBandEwma(weight: number, deadBandUm: number): Controller {
  let levelUm = 0;
  return (messages, dresses) => {
    for (const { payload } of messages) {
      const readingUm = payload.height_dev_um;
      if (typeof readingUm === 'number') levelUm += weight * (readingUm - levelUm);
    }
    for (const dress of dresses) levelUm += dress.heightStepUm;
    if (Math.abs(levelUm) <= deadBandUm) return null;
    const offsetUm = -QUILL_STEP_UM * Math.round(levelUm / QUILL_STEP_UM);
    levelUm += offsetUm;
    return { kind: 'offset', offsetUm };
  };
}

export interface TunedResult extends LoopResult {
  weight: number;
  deadBandUm: number;
}

/**
 * A dead-band EWMA controller that is told the true effect of each dress, at every setting on a grid.
 * The first is the best in hindsight: least scrap, then fewest offsets.
 */
export function tuneEwma(
  loop: LoopCase,
  weights = [0.35, 0.5, 0.7, 0.9],
  deadBandsUm = [1, 1.3, 1.6],
): TunedResult[] {
  return weights
    .flatMap((weight) =>
      deadBandsUm.map((deadBandUm) => ({
        weight,
        deadBandUm,
        ...run(loop, () => deadBandEwma(weight, deadBandUm)),
      })),
    )
    .sort((a, b) => a.scrap - b.scrap || a.offsets - b.offsets);
}
