import type { Surfaces } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { Shop } from './shop';

/** Height grows by 1 µm, and the face warms by 10 °C, for each 0.1 mm of stock. */
const surfaces: Surfaces = {
  factors: [{ setting: 'stock_mm', centre: 0.2, step: 0.1, lowest: 0.1, highest: 0.6 }],
  responses: { height_dev_um: { intercept: -80, x1: 1 }, face_temp_c: { intercept: 300, x1: 10 } },
};

function shopAt(stock_mm: number) {
  const shop = new Shop({ setup: { part_type: 'A', stock_mm } });
  shop.run(30);
  return shop;
}

test('fitted surfaces leave the present prediction alone, and size the next step', () => {
  const shop = shopAt(0.3);
  const { ts, heat } = shop.view;
  const beforeUm = shop.height.predicted.value;
  shop.event({ event: 'surfaces', part_type: 'A', surfaces }, shop.ts + 1e9);
  expect(shop.view.ts).toBe(ts);
  expect(shop.height.predicted.value).toBeCloseTo(beforeUm, 9);
  expect(shop.view.heat.face_temp_c).toBeCloseTo(310, 9);

  shop.event({ event: 'setup', stock_mm: 0.5 });
  expect(shop.height.predicted.value - beforeUm).toBeCloseTo(2, 9);
  shop.event({ event: 'surfaces', part_type: 'A' });
  expect(shop.height.predicted.value - beforeUm).toBeCloseTo(14.42 + 9.712, 9);
  shop.event({ event: 'setup', stock_mm: 0.3 });
  expect(shop.view.heat).toEqual(heat);
});

test('set-ups that were gauged before the change come back at their own levels', () => {
  const shop = shopAt(0.3);
  const runAt = (levelUm: number, setup: object) => {
    shop.event({ event: 'setup', ...setup });
    const predictedUm = shop.height.predicted.value;
    shop.heightUm = () => levelUm;
    shop.run(30);
    return predictedUm;
  };
  runAt(7, { part_type: 'B' });
  runAt(20, { part_type: 'A', stock_mm: 0.5 });
  shop.event({ event: 'surfaces', part_type: 'A', surfaces });
  expect(Math.abs(runAt(0, { stock_mm: 0.3 }))).toBeLessThan(0.5);
  expect(Math.abs(runAt(7, { part_type: 'B' }) - 7)).toBeLessThan(0.5);
  expect(shop.view.heat.face_temp_c).toBeGreaterThan(500);
});
