import { Scorer, type Score } from '@grindtwin/models/scoring';
import { Driver } from './driver';

/** One row of a log in which every part was measured. */
export interface Row {
  ts: number;
  signals: Record<string, number>;
  heightUm: number;
}

export interface LogCase {
  rows: Row[];
  gaugeEvery: number;
  /** The first row that the twin is shown. */
  phase: number;
  scoreFromTs: number;
}

/** Shows the twin every Nth reading and scores it on the rest, as `replay` does. */
export function scoreLog({ rows, gaugeEvery, phase, scoreFromTs }: LogCase): Score {
  const driver = new Driver();
  const scorer = new Scorer('height_dev_um');
  rows.forEach(({ ts, signals, heightUm }, index) => {
    const shown = index % gaugeEvery === phase;
    driver.send({ kind: 'telemetry', ts, fields: signals });
    const { part } = driver.send(
      { kind: 'part', ts, fields: { height_dev_um: heightUm } },
      () => !shown,
    );
    const predicted = part?.predicted.height_dev_um;
    if (!predicted) throw new Error(`row ${index} got no prediction`);
    scorer.add({
      groundTs: ts,
      measured: heightUm,
      predicted,
      shown,
      scored: !shown && ts >= scoreFromTs,
    });
  });
  const score = scorer.score();
  if (!score) throw new Error('nothing was scored');
  return score;
}

export function shareOfHoldLast({ rmsUm, baselines }: Score): number {
  return rmsUm / baselines.holdLastRmsUm;
}

/** Scores the second half of the rows. */
export function secondHalf(rows: Row[], gaugeEvery: number, phase = 0): LogCase {
  return { rows, gaugeEvery, phase, scoreFromTs: rows[rows.length >> 1]?.ts ?? 0 };
}
