import { expect, test } from 'vitest';
import { Scorer } from './scorer';

const predicted = { value: 2, low: 0, high: 4 };
const shown = { predicted, shown: true, scored: false };
const hidden = { predicted, shown: false, scored: true };

test('errors and coverage match a case worked by hand', () => {
  const scorer = new Scorer('height_dev_um');
  scorer.add({ ...shown, groundTs: 0, measured: 0 });
  scorer.add({ ...shown, groundTs: 1, measured: 10 });
  expect(scorer.score()).toBeNull();
  scorer.add({ ...hidden, groundTs: 2, measured: 3 });
  scorer.add({ ...hidden, groundTs: 3, measured: 5 });
  expect(scorer.score()).toEqual({
    n: 2,
    rmsUm: Math.sqrt((1 + 9) / 2),
    coverage: 0.5,
    baselines: {
      noModelRmsUm: Math.sqrt((9 + 25) / 2),
      holdLastRmsUm: Math.sqrt((49 + 25) / 2),
      bestEwmaRmsUm: 1,
      bestEwmaWeight: 0.4,
    },
  });
});

test('baselines know which parts were ground before an offset and which after', () => {
  const scorer = new Scorer('height_dev_um');
  scorer.add({ ...shown, groundTs: 0, measured: 4 });
  scorer.event(10, 'offset', -4);
  scorer.add({ ...hidden, groundTs: 5, measured: 4 });
  scorer.add({ ...hidden, groundTs: 15, measured: 0 });
  expect(scorer.score()?.baselines.holdLastRmsUm).toBe(0);
});

test('a form error ignores offsets, and with no model stays at its first reading', () => {
  const scorer = new Scorer('runout_um');
  scorer.add({ ...shown, groundTs: 0, measured: 3 });
  scorer.event(1, 'offset', -4);
  scorer.add({ ...hidden, groundTs: 2, measured: 4 });
  expect(scorer.score()?.baselines).toMatchObject({ noModelRmsUm: 1, holdLastRmsUm: 1 });
});

test('the offset that makes up for a dress is not held against the baselines', () => {
  const scorer = new Scorer('height_dev_um');
  scorer.add({ ...shown, groundTs: 0, measured: 1 });
  scorer.event(1, 'dress');
  scorer.event(2, 'offset', 12);
  scorer.add({ ...shown, scored: true, groundTs: 3, measured: 1 });
  scorer.event(4, 'offset', -2);
  scorer.add({ ...hidden, groundTs: 5, measured: -1 });
  expect(scorer.score()?.baselines.holdLastRmsUm).toBe(0);
});

test('a reading with no prediction is not scored, but the baselines start from it', () => {
  const scorer = new Scorer('roughness_um');
  const reading = { groundTs: 0, shown: true, scored: true };
  scorer.add({ ...reading, measured: 0.3, predicted: undefined });
  scorer.add({ ...reading, measured: 0.4, predicted: { value: 0.3, low: 0.2, high: 0.5 } });
  expect(scorer.score()?.n).toBe(1);
  expect(scorer.score()?.baselines.holdLastRmsUm).toBeCloseTo(0.1);
});
