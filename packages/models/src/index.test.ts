import { expect, test } from 'vitest';
import * as models from './index';
import { PLANNER_TOOLS } from './planner';

const names = (namespace: object) => Object.keys(namespace).sort().join(' ');

test('the exported names are those that were promised', () => {
  expect(names(models)).toBe('PartMemory Twin grinding machineSettingsSchema metrology planner');
  expect(names(models.grinding)).toBe(
    'FitError GeometryError bestTiltRatio compose faceFluxWM2 fitSurface fittedValue formFace jobOf ' +
      'partToWheel peakToValleyUm quadraticTerms rotation setupCorrection steelChangeAt ' +
      'temperatureRiseC transformPoint translation',
  );
  expect(names(models.metrology)).toBe(
    'FaceError faceForm fitPlane minimumZonePlane parallelismUm',
  );
  expect(names(models.planner)).toBe(
    'PlanError coolant cutting design feed forces grains heat polygon setup spindle stress surface',
  );
});

test('every tool is exported under its own name', () => {
  const exported = new Map(Object.entries(models.planner));
  for (const tool of PLANNER_TOOLS) expect(tool).toHaveProperty('calculate', exported.get(tool.id));
});
