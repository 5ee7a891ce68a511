import type { Suggestion } from '@grindtwin/contracts';
import { expect, test } from 'vitest';
import { adviceHeading } from './advice-heading';

const tilt = { kind: 'tilt', reason: 'The heads lean.' } as Suggestion;
const choice = { ...tilt, reason: 'Tilt, or bring the coolant back, but not both.' };
const dress = { kind: 'dress' } as Suggestion;
const coolant = { kind: 'coolant' } as Suggestion;
const headings = (...open: Suggestion[]) => open.map((each) => adviceHeading(open, each));

test('a tilt and the coolant are one choice, if the coolant is advised for the faces', () => {
  expect(headings(choice, dress, coolant)).toEqual([
    'Advice 1 of 2: either this or the coolant',
    'Advice 2 of 2',
    'Advice 1 of 2: either this or the tilt',
  ]);
  expect(headings(tilt, coolant)).toEqual(['Advice 1 of 2', 'Advice 2 of 2']);
  expect(headings(choice)).toEqual(['Advice']);
});
