import { describe, expect, test } from 'vitest';
import { learnedShop, Shop, TIGHT } from './shop';

const request = (shop: Shop) => shop.view.suggestions.find(({ kind }) => kind === 'gauge');
const offset = (shop: Shop) => shop.view.suggestions.find(({ kind }) => kind === 'offset');

/** Gauges a part only when asked, and returns the numbers of those parts. */
function obey(shop: Shop, minutes: number): number[] {
  return Array.from({ length: minutes }, (_, part) => {
    const isAsked = request(shop) !== undefined;
    shop.run(1, () => (isAsked ? shop.reading() : {}));
    return isAsked ? [part] : [];
  }).flat();
}

describe('the first parts', () => {
  test.each([
    ['machine', null],
    ['part type', { event: 'setup', part_type: 'B', ...TIGHT }],
    ['wheel', { event: 'wheel_change' }],
  ] as const)('of a new %s are asked for, and two that agree give an offset', (_, event) => {
    const shop = new Shop({ setup: { part_type: 'A', ...TIGHT } });
    if (event) {
      shop.run(60);
      shop.event(event);
      expect(shop.height.verdict).toBe('learning');
    } else shop.telemetry(shop.signals());
    shop.heightUm = () => 8;
    for (let part = 0; part < 2; part++) {
      expect(request(shop)).toBeDefined();
      expect(offset(shop)).toBeUndefined();
      shop.run(1);
    }
    expect(request(shop)).toBeUndefined();
    expect(offset(shop)?.offset_um).toBe(-8);
  });

  const WILD = [0, 1, 2, 3].flatMap((place) => [4, -6, 10, 25].map((um) => [um, place] as const));
  test.each(WILD)(
    'cause no offset with one that is %d µm off, after %d others',
    (wildUm, place) => {
      for (const isNewWheel of [false, true]) {
        const shop = new Shop();
        if (isNewWheel) {
          shop.run(30);
          shop.event({ event: 'wheel_change' });
        }
        shop.run(place);
        shop.run(1, () => ({ height_dev_um: wildUm }));
        shop.run(10);
        expect(shop.opened('offset')).toEqual([]);
      }
    },
  );

  test('give no offset while no two of them agree', () => {
    const shop = new Shop();
    for (const height_dev_um of [9, -12, 18, -7, 25]) shop.run(1, () => ({ height_dev_um }));
    expect(shop.opened('offset')).toEqual([]);
    expect(request(shop)?.reason).toContain('Check the gauge');
  });

  test('may reach the gauge in either order', () => {
    const shop = new Shop();
    for (const part_id of ['A', 'B']) shop.run(1, () => ({ part_id }));
    for (const part_id of ['B', 'A']) shop.part({ part_id, height_dev_um: 8 });
    expect(offset(shop)?.offset_um).toBe(-8);
  });

  test('are not asked for by height where only faces are gauged', () => {
    const shop = new Shop();
    shop.run(10, () => ({ parallelism_um: 1 }));
    expect(request(shop)).toBeUndefined();
  });
});

test.each([
  [{ event: 'gauge_zero' }, 6],
  [{ event: 'dress', zone: 'band' }, 7],
  [{ event: 'coolant_change' }, 4],
] as const)('after %o one reading of %d µm gives no offset, and two do', (event, stepUm) => {
  for (const isReal of [false, true]) {
    const shop = new Shop();
    shop.run(20);
    shop.event(event);
    shop.heightUm = () => (isReal ? stepUm : 0);
    shop.run(1, () => ({ height_dev_um: stepUm }));
    expect(request(shop)).toBeDefined();
    expect(shop.opened('offset')).toEqual([]);
    shop.run(isReal ? 1 : 10);
    expect(shop.opened('offset').length).toBe(Number(isReal));
  }
});

test('an offset that would now make scrap leaves the screen at once', () => {
  const shop = new Shop();
  shop.heightUm = () => 8;
  shop.run(20);
  expect(offset(shop)?.offset_um).toBe(-8);
  for (const height_dev_um of [0.2, 0]) shop.part({ height_dev_um });
  expect(offset(shop)).toBeUndefined();
});

test('the wait allows for a warm-up that is about to leave the conditions learned', () => {
  const shop = new Shop({ setup: { tolerances: { height_dev_um: { lower: -8, upper: 8 } } } });
  shop.signals = () => ({ spindle_temp_c: 20 - 15 * Math.expm1(-shop.hours) });
  shop.run(12);
  const { parts } = shop.view.gauging.can_wait!;
  expect(obey(shop, 60)[0]).toBeGreaterThanOrEqual(parts! - 1);
});

test('the tighter the tolerance, the more it asks, and a wide one gets only the first two', () => {
  const asked = [2, 4, 500].map((upper) => {
    const shop = new Shop({ setup: { tolerances: { height_dev_um: { lower: -upper, upper } } } });
    shop.telemetry(shop.signals());
    return obey(shop, 400);
  });
  expect(asked[0]!.length).toBeGreaterThan(asked[1]!.length);
  expect(asked[0]!.length).toBeLessThan(40);
  expect(asked[2]).toEqual([0, 1]);
});

test('when it is sure it says how long gauging can wait, and asks then', () => {
  const shop = new Shop();
  shop.run(20);
  const { seconds, parts, limited_by } = shop.view.gauging.can_wait!;
  expect({ parts, limited_by }).toEqual({ parts: Math.floor(seconds / 60), limited_by: 'doubt' });
  const waited = obey(shop, 60)[0]!;
  expect(waited).toBeGreaterThanOrEqual(parts!);
  expect(waited).toBeLessThan(parts! + 5);
  expect(learnedShop().view.gauging.can_wait).toMatchObject({
    seconds: 3600,
    limited_by: 'forecast',
  });
});

test.each([
  [0.2, false],
  [2, true],
])('once dresses are known to scatter by %d µm, it asks after one: %s', (scatterUm, asks) => {
  const shop = new Shop();
  let levelUm = 0;
  shop.heightUm = () => levelUm;
  for (let dress = 0; dress < 12; dress++) {
    shop.run(40);
    shop.event({ event: 'dress' });
    levelUm = dress % 2 ? 0 : scatterUm;
  }
  expect(request(shop)?.reason.includes('the dress') ?? false).toBe(asks);
});

test('no wait is promised while parts are at risk', () => {
  const shop = new Shop();
  shop.heightUm = () => 4;
  shop.run(20);
  expect(shop.view.gauging.can_wait).toBeNull();
});

test('a budget is kept, and what it holds back is shown', () => {
  const tolerances = { height_dev_um: { lower: -1, upper: 1 } };
  const [free, bound] = [{}, { one_in: 50 }].map((gauging) => {
    const shop = new Shop({ gauging, setup: { tolerances } });
    shop.heightUm = () => 3 * Math.sin(3 * shop.hours);
    shop.telemetry(shop.signals());
    return { shop, asked: obey(shop, 480).length };
  });
  expect(free!.asked).toBeGreaterThan(30);
  expect(bound!.asked).toBeLessThanOrEqual(480 / 50 + 4);
  expect(bound!.asked).toBeGreaterThanOrEqual(480 / 50);
  expect(bound!.shop.view.gauging).toEqual({
    can_wait: null,
    held_back: expect.any(String) as string,
  });
});

test.each([
  [{ longest_gap_parts: 25 }, 25],
  [{ longest_gap_parts: 25, one_in: 1000 }, 25],
  [{ longest_gap_s: 600 }, 11],
])('the longest gap %o is kept however sure it is', (gauging, gapParts) => {
  const shop = new Shop({
    gauging,
    setup: { tolerances: { height_dev_um: { lower: -500, upper: 500 } } },
  });
  shop.run(5);
  expect(shop.view.gauging.can_wait?.limited_by).toBe('longest_gap');
  const asked = obey(shop, 200);
  expect(new Set(asked.map((part, index) => part - (asked[index - 1] ?? -1)))).toEqual(
    new Set([gapParts]),
  );
});
