import { expect, test } from 'vitest';
import { openDatabase } from '../store/database';
import { Journal } from './journal';
import { MachineRegistry } from './machines';

test('a failed commit forgets its own machines, and leaves the others as the same objects', () => {
  const db = openDatabase(':memory:');
  const machines = new MachineRegistry(db);
  const known = machines.register('G1');
  expect(() =>
    new Journal(db, machines).commit(() => {
      machines.register('G2');
      throw new Error('the disk is full');
    }),
  ).toThrow('the disk is full');
  expect(machines.find('G1')).toBe(known);
  expect(machines.find('G2')).toBeUndefined();
});
