import type { Job } from '../grinding';

/** How often parts come. It is kept as travel per part, which holds when the feed changes. */
export interface Throughput {
  lastPartTs: number | null;
  pitchMm: number | null;
  /** Gaps in the average. */
  gaps: number;
  /** Gaps in a row that were taken for pauses. */
  longGaps: number;
  /** The machine stopped or dressed since the last part, so the next gap is not a cycle. */
  interrupted: boolean;
}

const GAPS_AVERAGED = 100;
const OVERDUE_CYCLES = 3;
/** Gateways that send parts in batches leave gaps this long while the machine works. */
const SHORTEST_PAUSE_S = 90;
const SHORTEST_CYCLE_S = 0.01;

export function newThroughput(): Throughput {
  return { lastPartTs: null, pitchMm: null, gaps: 0, longGaps: 0, interrupted: false };
}

const feedMmS = (job: Job): number => (job.feed_m_min * 1000) / 60;

/** Seconds from one reported part to the next. Until two have come, that of a full drum. */
export function cycleS(throughput: Throughput, job: Job, gapMm: number): number {
  const pitchMm = throughput.pitchMm ?? job.diameter_mm + gapMm;
  return Math.max(SHORTEST_CYCLE_S, pitchMm / feedMmS(job));
}

function isPause(gapS: number, usualS: number): boolean {
  return gapS > Math.max(SHORTEST_PAUSE_S, OVERDUE_CYCLES * usualS);
}

/** Whether no part has been reported for several cycles, or none at all. */
export function partsOverdue(throughput: Throughput, ts: number, usualS: number): boolean {
  return throughput.lastPartTs === null || isPause((ts - throughput.lastPartTs) / 1000, usualS);
}

export function countPart(throughput: Throughput, ts: number, job: Job, usualS: number): void {
  const { lastPartTs, interrupted } = throughput;
  if (lastPartTs !== null && ts < lastPartTs) return;
  throughput.lastPartTs = ts;
  throughput.interrupted = false;
  if (lastPartTs === null || interrupted) return;

  const gapS = (ts - lastPartTs) / 1000;
  if (throughput.pitchMm !== null && isPause(gapS, usualS)) {
    if (++throughput.longGaps < OVERDUE_CYCLES) return;
    throughput.gaps = 0;
  }
  throughput.longGaps = 0;
  throughput.gaps = Math.min(GAPS_AVERAGED, throughput.gaps + 1);
  const pitchMm = throughput.pitchMm ?? 0;
  throughput.pitchMm = pitchMm + (gapS * feedMmS(job) - pitchMm) / throughput.gaps;
}
