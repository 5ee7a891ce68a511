export const WEEKDAYS = [
  'Monday',
  'Tuesday',
  'Wednesday',
  'Thursday',
  'Friday',
  'Saturday',
  'Sunday',
];

/** Such as "Mon–Fri" or "Mon, Wed". 1 is Monday. */
export function formatWeekdays(days: readonly number[]): string {
  const names = WEEKDAYS.filter((_, index) => days.includes(index + 1)).map((name) =>
    name.slice(0, 3),
  );
  if (names.length === WEEKDAYS.length) return 'Every day';
  const isRun = names.length > 2 && Math.max(...days) - Math.min(...days) === names.length - 1;
  return isRun ? [names[0], names.at(-1)].join('–') : names.join(', ');
}
