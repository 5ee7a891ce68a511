import { SCENARIOS } from '../accuracy/closed-loop';
import type { Shop } from './watched-grinder';

export const FOLLOWED: Shop = {
  ...SCENARIOS['breaks, coolant steps'],
  gaugeEvery: 20,
  followsAfterS: [30, 120],
  gaugesOnRequest: true,
  operator: 'off',
  upsetEveryH: null,
};

/** Advice waits for 10 to 30 minutes, and requests to gauge are ignored. */
export const LATE: Shop = {
  ...FOLLOWED,
  followsAfterS: [600, 1800],
  gaugesOnRequest: false,
  upsetEveryH: 3,
};

export const SHOPS = {
  followed: FOLLOWED,
  'followed, requests ignored': { ...FOLLOWED, gaugesOnRequest: false },
  'followed, no wear sensor': { ...FOLLOWED, wearSensor: false },
  'followed, upsets': { ...FOLLOWED, upsetEveryH: 3 },
  'late, upsets': LATE,
  'ignored, upsets': { ...LATE, followsAfterS: null, operator: 'late' },
} satisfies Record<string, Shop>;
