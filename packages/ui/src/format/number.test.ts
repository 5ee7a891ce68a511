import { expect, test } from 'vitest';
import { formatChance, formatNumber, formatReading, parseDecimal } from './number';

test('height is signed, form is not, and what rounds to zero has no sign', () => {
  expect(formatReading('height_dev_um', 1.26)).toBe('+1.3');
  expect(formatReading('height_dev_um', -1.26)).toBe('−1.3');
  expect(formatReading('height_dev_um', -0.04)).toBe('0.0');
  expect(formatReading('height_dev_um', 0.04)).toBe('0.0');
  expect(formatReading('flatness_um', 1.26)).toBe('1.3');
});

test('thousands are grouped from five digits on', () => {
  expect(formatNumber(9999)).toBe('9999');
  expect(formatNumber(-1234567.89, 1)).toBe('−1\u202f234\u202f567.9');
});

test('a chance is never shown as certain', () => {
  expect([0, 0.25, 1].map(formatChance)).toEqual(['<1\u00a0%', '25\u00a0%', '>99\u00a0%']);
});

test.each([
  ['1,5', 1.5],
  [' -2.25 ', -2.25],
  ['−2', -2],
  ['+,5', 0.5],
  ['3.', 3],
])('%j is read as %d', (text, value) => {
  expect(parseDecimal(text)).toBe(value);
});

test.each(['', '-', '1.234,5', '1,2,3', '1 2', '0x10', '1e3', '2 µm', 'Infinity'])(
  '%j is not a number',
  (text) => {
    expect(parseDecimal(text)).toBeNull();
  },
);
