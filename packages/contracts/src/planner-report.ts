/** What a planner tool shows: plain data, which the page draws and the command line prints. */
import type { FaceRings } from './process-view';

export interface PlanQuantity {
  label: string;
  /** As people write it: `µm`, `°C`. */
  unit?: string;
  /** Decimals shown. Without it, four significant digits. */
  digits?: number;
}

export interface PlanFigure extends PlanQuantity {
  value: number | string | null;
  /** A few words beside the value, such as the limit that it is held to. */
  note?: string;
}

export interface PlanTable {
  title: string;
  columns: PlanQuantity[];
  rows: (number | string | null)[][];
}

export interface PlanAxis extends PlanQuantity {
  log?: boolean;
  /** An end that is left out follows the data. Anything beyond a given end is cut off. */
  min?: number;
  max?: number;
}

export interface PlanSeries {
  /** Series of one label share a colour and an entry in the legend. */
  label: string;
  /** `step` holds each y until the next x. `guide` is thin and grey, for what is only context. */
  style: 'line' | 'dashed' | 'step' | 'dots' | 'guide';
  /** A null y breaks the line. A few thousand points are plenty. */
  points: (readonly [x: number, y: number | null])[];
}

/** With x alone a vertical line, with y alone a horizontal one, and with both a point. */
export interface PlanMark {
  label: string;
  x?: number;
  y?: number;
  /** Drawn in the colour of a limit. */
  isLimit?: boolean;
}

/** A shaded stretch of one axis. Bands of one label share an entry in the legend. */
export interface PlanBand {
  label: string;
  axis: 'x' | 'y';
  from: number;
  to: number;
  /** Drawn in the colour of a warning. */
  isAvoided?: boolean;
}

interface Chart {
  title: string;
  /** A sentence under the picture. */
  caption?: string;
  x: PlanAxis;
  y: PlanAxis;
  marks?: PlanMark[];
}

export interface PlanPlot extends Chart {
  kind: 'plot';
  series: PlanSeries[];
  bands?: PlanBand[];
  /** A unit is as long on one axis as on the other, so that shapes are true. */
  equalAspect?: boolean;
}

/** A quantity over two others. Each grid is `[row of ys][column of xs]`. */
export interface PlanMap extends Chart {
  kind: 'map';
  /** Both ascending. About 60 of each are plenty. */
  xs: number[];
  ys: number[];
  quantity: PlanQuantity;
  values: number[][];
  /**
   * Each is drawn as the line where its values equal `max`. The feasible region is where all are
   * at most their `max`, and the rest is hatched.
   */
  limits?: { label: string; values: number[][]; max: number }[];
}

/** A part's face as a disc, coloured by height. */
export interface PlanFace {
  kind: 'face';
  title: string;
  caption?: string;
  diameter_mm: number;
  bore_mm: number;
  rings: FaceRings;
}

export type PlanPicture = PlanPlot | PlanMap | PlanFace;

export interface PlanReport {
  /** The answer, in a sentence or two. */
  headline: string;
  /** The answer is that what was asked for cannot be had. */
  isUnmet?: boolean;
  figures: PlanFigure[];
  /** The first is the main one, and gets the most room. */
  pictures: PlanPicture[];
  tables: PlanTable[];
  /** A table to fill in and read back, headed as a file is. It alone is then the CSV download. */
  sheet?: PlanTable;
}

/** A number as a report shows it, with a plain minus sign and no grouping, so that it can be pasted. */
export function planNumber(value: number, digits?: number): string {
  const text = digits === undefined ? String(Number(value.toPrecision(4))) : value.toFixed(digits);
  return Number(text) === 0 ? text.replace('-', '') : text;
}

/** `Depth (µm)`, which is also a heading that the reader of files understands. */
export function planHeading({ label, unit }: PlanQuantity): string {
  return unit ? `${label} (${unit})` : label;
}

/** What follows a value: a space and its unit. Words such as `not reached` have none. */
export function planUnitSuffix(value: number | string | null, { unit }: PlanQuantity): string {
  if (!unit || !/\d$/.test(String(value))) return '';
  return unit === '°' ? unit : ` ${unit}`;
}
