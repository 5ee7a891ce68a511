import type { Command, ScheduledCommand } from './commands';
import { SimulatedGrinder } from './grinder';
import { COOLANT_SETPOINT_C, type GrinderOptions } from './options';
import { DAY_MS, HOUR_MS, MINUTE_MS } from './units';

export interface DemoMachine {
  id: string;
  story: string;
  /** Not yet run: `advanceTo(nowMs)` gives its history, and later times its live messages. */
  grinder: SimulatedGrinder;
}

interface Story {
  id: string;
  story: string;
  seed: number;
  nextDressInMs: number;
  /** With times counted from now. */
  script: ScheduledCommand[];
  /** The story is told earlier by as long as its parts then take to grow to this height. */
  opensAtUm?: number;
}

const LIVE_TELEMETRY: Command = { kind: 'telemetry', intervalS: 2 };

function chillerAt(atMs: number, aboveUsualC: number): ScheduledCommand {
  return { atMs, command: { kind: 'coolant', setpointC: COOLANT_SETPOINT_C + aboveUsualC } };
}

function operatorLeavesAt(atMs: number): ScheduledCommand {
  return { atMs, command: { kind: 'operator', mode: 'late' } };
}

const STORIES: Story[] = [
  { id: 'G1', story: 'Running steadily', seed: 1, nextDressInMs: 150 * MINUTE_MS, script: [] },
  {
    id: 'G2',
    story: 'Drifting after a coolant step',
    seed: 2,
    nextDressInMs: 120 * MINUTE_MS,
    opensAtUm: 3.2,
    script: [
      chillerAt(-18 * HOUR_MS, 3),
      chillerAt(-12 * HOUR_MS, 0),
      chillerAt(-45 * MINUTE_MS, 4),
      operatorLeavesAt(-10 * MINUTE_MS),
      chillerAt(6 * HOUR_MS, 0),
    ],
  },
  {
    id: 'G3',
    story: 'Wheels near their dress',
    seed: 3,
    nextDressInMs: 8 * MINUTE_MS,
    script: [operatorLeavesAt(0)],
  },
];

/** The three grinders of the demo, each with about a day behind it at `nowMs`. */
export function demoMachines(nowMs: number): DemoMachine[] {
  return STORIES.map((told) => {
    const { id, story, opensAtUm } = told;
    let waitMs = 0;
    if (opensAtUm !== undefined) {
      const rehearsal = grinderFor(told, nowMs);
      for (rehearsal.advanceTo(nowMs); rehearsal.hidden.heightUm < opensAtUm && waitMs < HOUR_MS;) {
        rehearsal.advanceTo(nowMs + (waitMs += MINUTE_MS));
      }
    }
    return { id, story, grinder: grinderFor(told, nowMs - waitMs, nowMs) };
  });
}

function grinderFor(
  { seed, nextDressInMs, script }: Story,
  nowMs: number,
  liveMs = nowMs,
): SimulatedGrinder {
  const options = { seed, start: 'warm', toleranceUm: 4, traceEvery: 10 } as const;
  const startMs = Math.floor(nowMs) + nextDressInMs - dressNear(options, DAY_MS + nextDressInMs);
  const timed = script.map((step) => ({ ...step, atMs: nowMs + step.atMs }));
  return new SimulatedGrinder({
    ...options,
    startMs,
    script: [...timed, { atMs: liveMs, command: LIVE_TELEMETRY }],
  });
}

/** Wear depends on neither the date nor the heat, so a rehearsal tells when the dresses will fall. */
function dressNear(options: Omit<GrinderOptions, 'startMs'>, sinceStartMs: number): number {
  const rehearsal = new SimulatedGrinder({ ...options, startMs: 0, telemetryIntervalS: 3600 });
  const times = rehearsal.advanceTo(sinceStartMs + 3 * HOUR_MS).dresses.map(({ atMs }) => atMs);
  return times.reduce((best, atMs) =>
    Math.abs(atMs - sinceStartMs) < Math.abs(best - sinceStartMs) ? atMs : best,
  );
}
