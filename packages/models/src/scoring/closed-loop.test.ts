import { describe, expect, it } from 'vitest';
import { DeadBandEwma } from './dead-band-ewma';
import { GaugingAllowance } from './gauging-allowance';

/** The numbers, from 0, of the parts that are gauged. */
function gauged(
  allowance: GaugingAllowance,
  parts: number,
  requested: (part: number) => boolean,
): number[] {
  return Array.from({ length: parts }, (_, part) => part).filter((part) =>
    allowance.next(requested(part)),
  );
}

describe('a gauging allowance', () => {
  it('leaves out one routine gauging for each request that it met', () => {
    const asked = (part: number): boolean => part === 3 || part === 4;
    expect(gauged(new GaugingAllowance(10), 45, asked)).toEqual([0, 3, 4, 30, 40]);
  });

  it('lends three at most, and none from beyond the end of the run', () => {
    const always = (): boolean => true;
    expect(gauged(new GaugingAllowance(10), 45, always)).toEqual([0, 1, 2, 3, 10, 20, 30, 40]);
    expect(gauged(new GaugingAllowance(10, 3, 45), 45, always)).toEqual([0, 1, 2, 3, 10]);
  });
});

describe('a dead-band EWMA', () => {
  it('moves by whole steps once its level leaves the band, and allows for its move', () => {
    const ewma = new DeadBandEwma(0.5, 1.5, 2);
    // The level goes 1.5, 2.25, and after the move 0.25.
    const moves = [3, 3, 1].map((um) => {
      ewma.read(um);
      return ewma.move();
    });
    expect(moves).toEqual([0, -2, 0]);
    ewma.shift(-6);
    expect(ewma.move()).toBe(6);
  });
});
