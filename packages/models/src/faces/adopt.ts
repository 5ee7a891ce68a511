import { FACE_ERRORS } from '@grindtwin/contracts';
import type { FaceConditions } from './conditions';
import { createGauge, noiseUm2 } from './gauge';
import { learnFaces, type FaceReadings } from './learn';
import type { FaceModel } from './model';

/** What another model knew of one error. */
export interface KnownLevel {
  levelUm: number;
  /** What events since its last reading have added. */
  doubtUm2: number;
  noiseUm2: number;
  gauged: number;
  gaugedOnPart: number;
}

/** A level that was learned from many parts counts as this many readings. */
const ADOPTED_READINGS = 3;

/** Starts a new model from levels in the order of `FACE_ERRORS`. They leave the direction open. */
export function adoptLevels(
  model: FaceModel,
  conditions: FaceConditions,
  levels: readonly (KnownLevel | null)[],
): void {
  const readings: FaceReadings = {};
  FACE_ERRORS.forEach((name, error) => (readings[name] = levels[error]?.levelUm));
  for (let reading = 0; reading < ADOPTED_READINGS; reading++)
    learnFaces(model, conditions, readings);
  levels.forEach((level, error) => {
    if (!level) return;
    const { levelUm, gauged, gaugedOnPart } = level;
    model.pendingUm2 = Math.max(model.pendingUm2, level.doubtUm2);
    const noiseScale = level.noiseUm2 / noiseUm2(createGauge(), levelUm);
    Object.assign(model.gauges[error]!, { gauged, gaugedOnPart, noiseScale, resolutionUm: 0 });
  });
}
