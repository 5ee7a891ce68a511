import type { ControlLimits } from '@grindtwin/contracts';
import { mean, meanMovingRange, RANGE_PER_SIGMA, type Sample } from './sample';

/** The upper limit of a range of two, in mean ranges (D4). */
const RANGE_LIMIT = 3.267;

/**
 * The limits of an individuals chart and its moving-range chart, from a baseline.
 * Null if the baseline has no two readings that differ.
 */
export function controlLimits(baseline: Sample): ControlLimits | null {
  const meanRange = meanMovingRange(baseline);
  if (!(meanRange > 0)) return null;
  const centre = mean(baseline);
  const sigma = meanRange / RANGE_PER_SIGMA;
  return {
    centre,
    sigma,
    lower: centre - 3 * sigma,
    upper: centre + 3 * sigma,
    range_centre: meanRange,
    range_upper: RANGE_LIMIT * meanRange,
  };
}
