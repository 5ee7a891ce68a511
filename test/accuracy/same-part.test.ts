import { expect, test } from 'vitest';
import { FACE_ERRORS } from '@grindtwin/contracts';
import { Twin } from '@grindtwin/models/twin';
import { learnedShop, Shop, TIGHT, width } from './shop';

test('the first part has five wide predictions', () => {
  const predicted = new Shop().part().part!.predicted;
  expect(Object.keys(predicted)).toEqual(['height_dev_um', ...FACE_ERRORS]);
  for (const prediction of Object.values(predicted)) expect(width(prediction)).toBeGreaterThan(15);
});

test('a measurement joins the latest part with its id, once, and only within the window', () => {
  const shop = new Shop({ join_window_s: 3600 });
  shop.part({ part_id: 'A' });
  shop.part({ part_id: 'B' });
  shop.ts += 60_000;
  const { suggestions, ...joined } = shop.part({ part_id: 'A', height_dev_um: 1 });
  expect(joined).toEqual({
    gauging: { partSeq: 1, measured: { height_dev_um: 1 }, wild: [] },
  });
  expect(shop.part({ part_id: 'A', runout_um: 1 }).gauging?.partSeq).toBe(1);
  expect(shop.part({ part_id: 'A', height_dev_um: 1 }).part).toBeDefined();
  shop.ts += 3_600_000;
  expect(shop.part({ part_id: 'B', height_dev_um: 1 }).part).toBeDefined();
  expect(shop.view.parts).toMatchObject({ ground: 4, gauged: 3 });
});

test('a part first heard of at the gauge was ground at ground_ts, or else the gauge delay before', () => {
  const shop = new Shop({ gauge_delay_s: 600 });
  expect(shop.part().part?.groundTs).toBe(shop.ts);
  expect(shop.part({ height_dev_um: 0 }).part?.groundTs).toBe(shop.ts - 600_000);
  expect(shop.part({ height_dev_um: 0, ground_ts: shop.ts - 5 }).part?.groundTs).toBe(shop.ts - 5);
});

test('an unusable gauging announces no part, and height_mm needs a nominal', () => {
  const shop = new Shop();
  shop.telemetry({});
  expect(shop.part({ unreadable: true })).toEqual({});
  expect(shop.part({ height_mm: 20.002 })).toEqual({
    problems: [expect.stringContaining('nominal_height_mm')],
  });
  shop.event({ event: 'setup', nominal_height_mm: 20 });
  expect(shop.part({ height_mm: 20.002 }).gauging?.measured).toEqual({ height_dev_um: 2 });
});

test('the worse face counts, whether the faces come together, apart or as traces', () => {
  const shop = new Shop();
  expect(shop.part({ runout_left_um: 2, runout_right_um: 3 }).gauging?.measured.runout_um).toBe(3);
  shop.part({ part_id: 'A', runout_left_um: 3 });
  const second = shop.part({ part_id: 'A', runout_right_um: 2 });
  expect(second.part).toBeUndefined();
  expect(second.gauging?.measured).toEqual({ runout_right_um: 2, runout_um: 3 });
  expect(shop.characteristic('runout_um').gauged).toBe(2);

  const z_um = [2, 1, 0, 1, 0, -1, -1, -1, -2, 0, 0, 1];
  const { measured } = shop.part({ faces: { left: { radius_mm: 10, z_um } } }).gauging!;
  expect(measured.runout_um).toBe(4);
  expect(measured.flatness_um).toBeCloseTo(1.772, 3);
});

test('a part ground before an offset and gauged after it is not a failed correction', () => {
  const shop = new Shop();
  shop.heightUm = () => 4;
  shop.run(30);
  let id = 0;
  shop.run(5, () => ({ part_id: `P${id++}` }));
  shop.offset(-4);
  shop.runUngauged(5);
  for (let i = 0; i < 5; i++) {
    expect(shop.part({ part_id: `P${i}`, height_dev_um: 4 }).gauging?.wild).toEqual([]);
  }
  expect(Math.abs(shop.height.predicted.value)).toBeLessThan(0.3);
});

test('readings that come half an hour late, and out of order, teach the gain as it was', () => {
  const shop = learnedShop();
  const waiting: { part_id: string; height_dev_um: number }[] = [];
  for (let minute = 0; minute < 300; minute++) {
    const part_id = `P${minute}`;
    shop.run(1, () => ({ part_id }));
    waiting.push({ part_id, height_dev_um: shop.reading().height_dev_um! });
    if (waiting.length < 40) continue;
    for (const late of waiting.splice(0, 10).reverse())
      expect(shop.part(late).gauging?.wild).toEqual([]);
    expect(Math.abs(shop.height.predicted.value - shop.heightUm())).toBeLessThan(0.35);
  }
});

test('old telemetry after newer changes nothing, and remarks do not move the time', () => {
  const [shop, undisturbed] = [learnedShop(), learnedShop()];
  for (let minute = 60; minute > 0; minute--)
    shop.telemetry({ coolant_temp_c: 35 }, shop.ts - minute * 60_000);
  shop.event({ event: 'note', note: 'x' }, shop.ts + 1e9);
  shop.event({ event: 'dismiss', suggestion_id: 'none' }, shop.ts + 1e9);
  expect(shop.view).toEqual(undisturbed.view);
  expect(shop.run(30)).toMatchObject(undisturbed.run(30).map(({ part }) => ({ part })));
});

test('signal names stay text', () => {
  const shop = new Shop();
  shop.telemetry(JSON.parse('{"__proto__": 1, "constructor": 2}') as Record<string, number>);
  const { signals } = Twin.restore(shop.settings, shop.twin.save()).view();
  expect(Object.entries(signals).map(([name, { value }]) => [name, value])).toEqual([
    ['__proto__', 1],
    ['constructor', 2],
  ]);
});

test('a restart takes up edited settings, and keeps what events have set', () => {
  const shop = new Shop();
  shop.event({ event: 'setup', stock_mm: 0.2 });
  const edited = Twin.restore(
    { ...shop.settings, setup: { ...TIGHT, burn_limit_c: 600 } },
    shop.twin.save(),
  );
  expect(edited.view().setup).toEqual({ ...TIGHT, stock_mm: 0.2, burn_limit_c: 600 });
});
