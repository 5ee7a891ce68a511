const COLORS = ['predicted', 'heat', 'coolant', 'wear', 'power', 'text', 'other'];

/** The theme's colours for quantities, in turn. Amber and red stay for what is abnormal. */
export function seriesColor(index: number): string {
  return `var(--${COLORS[index % COLORS.length] ?? 'other'})`;
}
