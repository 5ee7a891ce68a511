import { expect, test } from 'vitest';
import { studentTail, t95 } from './student';

test.each([
  [3, 3.182],
  [5, 2.571],
  [10, 2.228],
  [30, 2.042],
])('with %d degrees of freedom the tabulated 95 %% point is %d', (dof, tabulated) => {
  expect(Math.abs(t95(dof) / tabulated - 1)).toBeLessThan(0.015);
  expect(studentTail(tabulated, dof)).toBeCloseTo(0.025, 2);
  expect(studentTail(-tabulated, dof)).toBeCloseTo(0.975, 2);
});
