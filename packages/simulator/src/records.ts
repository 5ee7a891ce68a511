import type { WireMessage } from '@grindtwin/contracts';
import type { PartValues } from './gauge';
import type { Activity } from './timetable';

export interface SimulatedPart {
  partId: string;
  groundMs: number;
  /** What the part is really like. */
  truth: PartValues;
  /** What the gauge read, or would have read. */
  reading: PartValues;
  /** Whether the reading is sent. */
  gauged: boolean;
}

export interface SimulatedDress {
  atMs: number;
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
  wearUm: number;
  gammaMm: number;
  coolantC: number;
  coolantSetpointC: number;
  bedC: number;
}
