import type { WireMessage } from '@grindtwin/contracts';
import type { DressZone } from './commands';
import type { PartValues, Reading } from './gauge';
import type { Activity } from './timetable';

export interface SimulatedPart {
  partId: string;
  groundMs: number;
  /** What the part is really like. */
  truth: PartValues;
  /** What the gauge read, or would have read. */
  reading: Reading;
  /** Whether the reading is sent. */
  gauged: boolean;
}

export interface SimulatedDress {
  atMs: number;
  zone: DressZone;
  wearUm: number;
  /** The true change in part height. */
  heightStepUm: number;
}

/** What happened in a stretch of time. Only `messages` may be shown to a twin. */
export interface Stretch {
  messages: WireMessage[];
  parts: SimulatedPart[];
  dresses: SimulatedDress[];
}

/** The state that the machine does not report exactly, or at all. */
export interface HiddenState {
  activity: Activity;
  /** Of a part ground now, before its own scatter. */
  heightUm: number;
  /** Of both wheels together. */
  wearUm: number;
  gammaMm: number;
  /** The horizontal tilt less the one that would grind level faces now, heat and feed included. */
  angleErrorMm: number;
  /** How far that error has moved since the band was dressed. */
  bandMismatchMm: number;
  coolantC: number;
  coolantSetpointC: number;
  bedC: number;
}
