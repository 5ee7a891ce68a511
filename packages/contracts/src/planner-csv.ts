import type { CsvCell } from './csv';
import { planHeading, type PlanPicture, type PlanReport, type PlanTable } from './planner-report';

export function planTableRows({ columns, rows }: PlanTable): CsvCell[][] {
  return [columns.map(planHeading), ...rows];
}

/** The numbers behind a picture, under a row of headings. */
export function planPictureRows(picture: PlanPicture): CsvCell[][] {
  switch (picture.kind) {
    case 'plot':
      return [
        ['Series', planHeading(picture.x), planHeading(picture.y)],
        ...picture.series.flatMap(({ label, points }) => points.map((point) => [label, ...point])),
      ];
    case 'map': {
      const { xs, ys, values, limits = [] } = picture;
      const grids = [values, ...limits.map((limit) => limit.values)];
      return [
        [picture.x, picture.y, picture.quantity, ...limits].map(planHeading),
        ...ys.flatMap((y, row) =>
          xs.map((x, column) => [x, y, ...grids.map((grid) => grid[row]?.[column])]),
        ),
      ];
    }
    case 'face':
      return [
        ['Radius (mm)', 'Angle (°)', 'Height (µm)'],
        ...picture.rings.flatMap(({ radius_mm, z_um }) =>
          z_um.map((heightUm, index) => [radius_mm, (360 * index) / z_um.length, heightUm]),
        ),
      ];
  }
}

/** A whole report as one sheet, with an empty row between its parts. */
export function planReportRows(report: PlanReport, warnings: readonly string[]): CsvCell[][] {
  if (report.sheet) return planTableRows(report.sheet);
  return [
    [report.headline],
    ...warnings.map((warning) => [warning]),
    [],
    ['Figure', 'Value', 'Unit', 'Note'],
    ...report.figures.map(({ label, value, unit, note }) => [label, value, unit, note]),
    ...report.tables.flatMap((table) => [[], [table.title], ...planTableRows(table)]),
    ...report.pictures.flatMap((picture) => [[], [picture.title], ...planPictureRows(picture)]),
  ];
}
