import { expect, test } from 'vitest';
import { toleranceUsed, worstCharacteristic } from './tolerance-use';
import type { CharacteristicView, Verdict } from './twin-view';

test.each([
  ['height_dev_um', 1, { lower: 0, upper: 8 }, 0.75],
  ['height_dev_um', -2, { lower: -4 }, 0.5],
  ['height_dev_um', -2, { upper: 4 }, 0],
  ['height_dev_um', 3, { lower: 2 }, null],
  ['flatness_um', 1, { lower: 0, upper: 4 }, 0.25],
  ['roughness_um', 0.6, { upper: 0.4 }, 1.5],
] as const)('%s of %d in %o uses %s', (name, value, tolerance, share) => {
  expect(toleranceUsed(name, value, tolerance)).toEqual(share && expect.closeTo(share));
});

const view = (verdict: Verdict, value: number, upper: number, gauged = 9) =>
  ({ verdict, gauged, predicted: { value }, tolerance: { upper } }) as CharacteristicView;

test('the worst has the worst verdict, then the largest share, and has been gauged', () => {
  const calm = {
    parallelism_um: view('ok', 2, 5),
    flatness_um: view('learning', 2.9, 3),
    roughness_um: view('ok', 0.3, 0.6),
  };
  expect(worstCharacteristic(calm)).toBe('roughness_um');
  expect(worstCharacteristic({ ...calm, runout_um: view('warning', 1, 6) })).toBe('runout_um');
  expect(worstCharacteristic({ runout_um: view('learning', 9, 6, 0) })).toBeNull();
});
