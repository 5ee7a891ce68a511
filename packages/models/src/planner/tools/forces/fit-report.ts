import { planNumber, type PlanFigure, type PlanPlot, type PlanTable } from '@grindtwin/contracts';
import { PUBLISHED_ERROR_PERCENT, type MeasuredFit, type MeasuredInput } from './measured';

export const DIRECTIONS = [
  { key: 'tangential', label: 'Tangential', column: 'tangential_n' },
  { key: 'normal', label: 'Normal', column: 'normal_n' },
] as const;

export const PUBLISHED_ERROR = `5 to ${PUBLISHED_ERROR_PERCENT} %`;

export function errorFigures(fit: MeasuredFit): PlanFigure[] {
  return DIRECTIONS.map(({ key }) => ({
    label: `Mean error, ${key}`,
    value: fit[key].mean_error_pct,
    unit: '%',
    digits: 1,
    note: `${planNumber(fit[key].left_out_mean_error_pct, 1)} % left out in turn; published ${PUBLISHED_ERROR}`,
  }));
}

export function agreementPlot(fit: MeasuredFit, { forces }: MeasuredInput): PlanPlot {
  const topN = 1.05 * Math.max(...forces.flatMap((row) => [row.tangential_n, row.normal_n]));
  return {
    kind: 'plot',
    title: 'Each force, predicted from the others',
    caption: 'A point on the line was predicted exactly by a fit that had not seen it.',
    x: { label: 'Measured', unit: 'N', min: 0 },
    y: { label: 'Predicted', unit: 'N', min: 0 },
    series: [
      ...DIRECTIONS.map(({ key, label, column }) => ({
        label,
        style: 'dots' as const,
        points: forces.map((row, index) => [row[column], fit[key].left_out_n[index]!] as const),
      })),
      { label: 'Equal', style: 'guide', points: [0, topN].map((forceN) => [forceN, forceN]) },
    ],
  };
}

export function fitTable(fit: MeasuredFit, { forces }: MeasuredInput): PlanTable {
  return {
    title: 'The fit, row by row',
    columns: [
      { label: 'Feed', unit: 'm/min' },
      { label: 'Depth', unit: 'µm' },
      ...DIRECTIONS.flatMap(({ label }) =>
        [label, `${label} fitted`, `${label} left out`].map((name) => ({
          label: name,
          unit: 'N',
          digits: 1,
        })),
      ),
    ],
    rows: forces.map((row, index) => [
      row.feed_m_min,
      row.depth_um,
      ...DIRECTIONS.flatMap(({ key, column }) => [
        row[column],
        fit[key].fitted_n[index]!,
        fit[key].left_out_n[index]!,
      ]),
    ]),
  };
}
