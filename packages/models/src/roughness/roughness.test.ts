import { expect, test } from 'vitest';
import { Random } from '../random';
import { createRoughness, estimateRoughness, explainRoughness, learnRoughness } from './roughness';
import { ridgeHeightUm, type RoughnessConditions } from './terms';

/** A part every 10 s, and a dress every 500. */
function partAt(part: number, more: Partial<RoughnessConditions> = {}): RoughnessConditions {
  return {
    ts: 10_000 * part,
    partType: 'ring',
    dresses: Math.floor(part / 500),
    partsSinceDress: part % 500,
    wearUm: 0,
    workPerPart: 1,
    dressFeedMmRev: null,
    dresserTipRadiusMm: 0.5,
    ...more,
  };
}

/** One part in 20 of the first 4,000 is gauged, with 0.01 µm of noise. */
function trained(
  trueUm: (at: RoughnessConditions) => number,
  moreAt: (part: number) => Partial<RoughnessConditions> = () => ({}),
) {
  const random = new Random(1, 'gauge');
  const model = createRoughness(partAt(0, moreAt(0)), trueUm(partAt(0, moreAt(0))));
  for (let part = 20; part < 4000; part += 20) {
    const at = partAt(part, moreAt(part));
    learnRoughness(model, at, trueUm(at) + random.normal(0.01));
  }
  return model;
}

const expectNear = (um: number, wantedUm: number, withinUm = 0.02) => {
  expect(Math.abs(um - wantedUm)).toBeLessThan(withinUm);
};

test('ridges are the sagitta of the tip over one feed', () => {
  expect(ridgeHeightUm(0.1, 0.5)).toBeCloseTo(1000 * (0.5 - Math.sqrt(0.5 ** 2 - 0.05 ** 2)), 1);
});

test('a fall in break-in and the rise after it are foreseen for the next dress', () => {
  const trueUm = ({ partsSinceDress: n }: RoughnessConditions) =>
    0.3 + 0.08 * Math.exp(-n / 40) + 0.2 * (n / 500) ** 2;
  const model = trained(trueUm);
  for (const at of [4000, 4120, 4460].map((part) => partAt(part)))
    expectNear(estimateRoughness(model, at).valueUm, trueUm(at));
  const { freshUm, wearUm } = explainRoughness(model, partAt(4460));
  expectNear(freshUm, 0.38);
  expectNear(wearUm, trueUm(partAt(4460)) - 0.38);
  expectNear(Math.sqrt(estimateRoughness(model, partAt(4120)).noiseUm2), 0.01, 0.003);
});

test("the feed's effect is learned, and a dress that states none is like the last", () => {
  const model = trained(
    ({ dressFeedMmRev }) => 1.5 * dressFeedMmRev! ** 0.8,
    (part) => ({ dressFeedMmRev: Math.floor(part / 500) % 2 ? 0.25 : 0.15 }),
  );
  const untried = partAt(4100, { dressFeedMmRev: 0.2 });
  expectNear(estimateRoughness(model, untried).valueUm, 1.5 * 0.2 ** 0.8);
  expectNear(estimateRoughness(model, partAt(4100)).valueUm, 1.5 * 0.25 ** 0.8);
  expectNear(explainRoughness(model, partAt(4100)).dressFeedExponent, 0.8, 0.15);
});

test.each([0, 0.9])('one reading of %d µm is ignored', (wildUm) => {
  const model = trained(() => 0.3);
  const before = estimateRoughness(model, partAt(4020));
  expect(learnRoughness(model, partAt(4000), wildUm)).toBeNull();
  expect(estimateRoughness(model, partAt(4020))).toEqual(before);
});

test.each([0.15, 0.6])('a step to %d µm is followed at its second reading', (stepUm) => {
  const model = trained(() => 0.3);
  for (const part of [4000, 4020]) learnRoughness(model, partAt(part), stepUm);
  expectNear(estimateRoughness(model, partAt(4040)).valueUm, stepUm);
});

test('each part type keeps its level, and a new one is in doubt', () => {
  const model = trained(
    ({ partType }) => (partType === 'ring' ? 0.3 : 0.5),
    (part) => ({ partType: part < 2100 ? 'ring' : 'roller' }),
  );
  const of = (partType: string) => estimateRoughness(model, partAt(4100, { partType }));
  expectNear(of('ring').valueUm, 0.3);
  expectNear(of('roller').valueUm, 0.5);
  expect(of('shim').levelUm2).toBeGreaterThan(0.1 ** 2);
  expect(explainRoughness(model, partAt(4100, { partType: 'ring' })).gaugedOnPart).toBe(105);
});

test('a late reading from a smoother dress does not undo what this one has shown', () => {
  const model = trained(({ dresses }) => (dresses % 2 ? 0.36 : 0.3));
  expect(learnRoughness(model, partAt(3400), 0.3)).not.toBeNull();
  expectNear(estimateRoughness(model, partAt(3990)).valueUm, 0.36);
});
