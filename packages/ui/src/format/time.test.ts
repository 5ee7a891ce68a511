import { expect, test } from 'vitest';
import { formatDuration, formatPeriod, formatWhen } from './time';

test.each([
  [-3, '0 s'],
  [59.6, '1 min'],
  [3590, '1 h'],
  [5400, '1 h 30 min'],
  [40_000, '11 h'],
  [259_200, '3 days'],
])('%d s is %s', (seconds, text) => {
  expect(formatDuration(seconds).replaceAll('\u00a0', ' ')).toBe(text);
});

test('a time of another year carries its date, in the zone of the plant', () => {
  expect(formatWhen('2024-01-02T20:00:00Z', 'Asia/Kolkata')).toBe('3 Jan 2024, 01:30');
});

test('a period names its second day only if it has one in that zone', () => {
  const [from, to] = [Date.parse('2024-01-02T12:00Z'), Date.parse('2024-01-02T20:00Z')];
  expect(formatPeriod(from, to, 'UTC')).toBe('2 Jan 2024, 12:00 – 20:00');
  expect(formatPeriod(from, to, 'Asia/Tokyo')).toBe('2 Jan 2024, 21:00 – 3 Jan 2024, 05:00');
});
