import { expect, test } from 'vitest';
import { shiftsBetween } from '.';

const EVERY_DAY = [1, 2, 3, 4, 5, 6, 7];
const shift = (name: string, start: string, end: string, days = EVERY_DAY) => ({
  name,
  days,
  start,
  end,
});
const THREE = [
  shift('Early', '06:00', '14:00'),
  shift('Late', '14:00', '22:00'),
  shift('Night', '22:00', '06:00'),
];

function spans(shifts: typeof THREE, zone: string, from: string, to: string) {
  const short = (ms: number) => new Date(ms).toISOString().slice(5, 16);
  return shiftsBetween(shifts, zone, Date.parse(from), Date.parse(to)).map(
    (span) => `${span.name} ${short(span.from)} ${short(span.to)}`,
  );
}

test('the night shift has 7 h when the clocks go forward, and 9 h when they go back', () => {
  expect(spans(THREE, 'Europe/Berlin', '2026-03-29T00:00Z', '2026-03-29T05:00Z')).toEqual([
    'Night 03-28T21:00 03-29T04:00',
    'Early 03-29T04:00 03-29T12:00',
  ]);
  expect(spans(THREE, 'Europe/Berlin', '2026-10-25T00:00Z', '2026-10-25T05:00Z')).toEqual([
    'Night 10-24T20:00 10-25T05:00',
  ]);
});

test('a time that is skipped means the skip, and one that comes twice means the first', () => {
  const odd = [shift('Odd', '02:30', '04:00')];
  expect(spans(odd, 'Europe/Berlin', '2026-03-29T00:00Z', '2026-03-29T12:00Z')).toEqual([
    'Odd 03-29T01:00 03-29T02:00',
  ]);
  expect(spans(odd, 'Europe/Berlin', '2026-10-25T00:00Z', '2026-10-25T12:00Z')).toEqual([
    'Odd 10-25T00:30 10-25T03:00',
  ]);
});

test.each(['Europe/Berlin', 'America/Santiago', 'Australia/Lord_Howe', 'Asia/Kathmandu'])(
  'shifts round the clock cover a year in %s with no gap or overlap',
  (zone) => {
    const shifts = [
      shift('A', '00:00', '02:15'),
      shift('B', '02:15', '23:30'),
      shift('C', '23:30', '00:00'),
    ];
    const year = shiftsBetween(shifts, zone, Date.UTC(2026, 0, 1), Date.UTC(2027, 0, 1));
    expect(year.length).toBeGreaterThanOrEqual(3 * 365);
    expect(year.slice(1).map(({ from }) => from)).toEqual(year.slice(0, -1).map(({ to }) => to));
  },
);

test("a shift belongs to the day on which it starts, in the plant's zone", () => {
  const friday = [shift('Night', '22:00', '06:00', [5])];
  expect(spans(friday, 'America/Chicago', '2026-01-05T00:00Z', '2026-01-12T00:00Z')).toEqual([
    'Night 01-10T04:00 01-10T12:00',
  ]);
});
