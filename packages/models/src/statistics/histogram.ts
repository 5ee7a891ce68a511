import type { Histogram } from '@grindtwin/contracts';
import { extremes, type Sample } from './sample';

const BINS = { least: 7, most: 40 };
/** The steps in which gauges read, coarsest first. */
const RESOLUTIONS = [10, 5, 2, 1, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.001];
/** Finer readings are taken as continuous. */
const FINEST = 1e-6;

function resolutionOf(values: Sample): number {
  const isOn = (value: number, step: number): boolean =>
    Math.abs(value / step - Math.round(value / step)) < 1e-4;
  return RESOLUTIONS.find((step) => values.every((value) => isOn(value, step))) ?? FINEST;
}

/** The next of 1, 2, 3, 5, 10, 20 and so on. */
function roundUp(count: number): number {
  const power = 10 ** Math.floor(Math.log10(count));
  return power * ([1, 2, 3, 5].find((factor) => factor * power >= count) ?? 10);
}

/**
 * About √n bins, each from its `from` up to but without its `to`. A bin is a whole number of the
 * gauge's steps wide with its edges between steps: any other width draws a comb that is not there.
 */
export function histogram(values: Sample): Histogram {
  if (values.length === 0) return [];
  const { min, max } = extremes(values);
  const step = min === max ? 0.1 : resolutionOf(values);
  const wanted = Math.min(BINS.most, Math.max(BINS.least, Math.sqrt(values.length)));
  const stepsPerBin = roundUp(Math.max(1, (max - min) / step / wanted));
  const binOf = (value: number): number => Math.floor(Math.round(value / step) / stepsPerBin);
  const first = binOf(min);
  const edge = (bin: number): number =>
    Number((((first + bin) * stepsPerBin - 0.5) * step).toFixed(7));

  const counts = new Array<number>(binOf(max) - first + 1).fill(0);
  for (const value of values) counts[binOf(value) - first]!++;
  return counts.map((count, bin) => ({ from: edge(bin), to: edge(bin + 1), count }));
}
