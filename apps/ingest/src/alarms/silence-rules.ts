/** Which machines have fallen silent when they should not have. */
import type { Shift } from '@grindtwin/contracts';
import { shiftsBetween } from '@grindtwin/models/shifts';
import type { Finding } from './finding';
import { isRunning, type WatchedMachine } from './process-rules';

export interface QuietMachine {
  machine: WatchedMachine;
  /** How long it may send nothing. */
  patienceMs: number;
  /** It stopped when work did. */
  endedWithShift: boolean;
}

/** Data this far behind its arrival came from a log or a backlog, which is bound to end. */
const BACKLOG_LAG_MS = 120_000;
/** Machines are switched off a little before a shift ends. */
const CLEAN_UP_MS = 15 * 60_000;
/** This many machines that fall silent within this time have one cause. */
const TOGETHER = { machines: 3, withinMs: 120_000 };

/** Whether a machine that stops at a time does so outside the shifts, or just before the last one ends. */
export function endsWithShift(shifts: readonly Shift[], zone: string, stoppedMs: number): boolean {
  const isWorked = (ms: number): boolean => shiftsBetween(shifts, zone, ms, ms + 1).length > 0;
  return shifts.length > 0 && !(isWorked(stoppedMs) && isWorked(stoppedMs + CLEAN_UP_MS));
}

const receivedMs = ({ machine }: QuietMachine): number => Date.parse(machine.received_ts ?? '');

function isUnexpected(quiet: QuietMachine, listenedMs: number): boolean {
  const { machine, patienceMs, endedWithShift } = quiet;
  const lastMs = Date.parse(machine.ts ?? '');
  const wasLive = receivedMs(quiet) - lastMs <= BACKLOG_LAG_MS;
  // A message or two sent as a trial promise no more.
  const hadSettledIn = lastMs - Date.parse(machine.first_ts ?? '') >= patienceMs;
  return (
    machine.data === 'silent' &&
    listenedMs > patienceMs &&
    wasLive &&
    hadSettledIn &&
    isRunning(machine) &&
    !endedWithShift
  );
}

/** Takes the machines that are not live, and for how long the service has been able to hear them. */
export function silenceFindings(machines: readonly QuietMachine[], listenedMs: number): Finding[] {
  const unexpected = machines
    .filter((quiet) => isUnexpected(quiet, listenedMs))
    .sort((a, b) => receivedMs(a) - receivedMs(b));
  const together = new Set<QuietMachine>();
  unexpected.forEach((first, index) => {
    const group = unexpected.slice(index, index + TOGETHER.machines);
    const isClose = group.every(
      (each) => receivedMs(each) - receivedMs(first) <= TOGETHER.withinMs,
    );
    if (group.length === TOGETHER.machines && isClose) for (const each of group) together.add(each);
  });
  const alone = new Set(unexpected.filter((quiet) => !together.has(quiet)));

  const silence = { kind: 'silent', subject: null, priority: 'medium' } as const;
  const findings = machines.map((quiet): Finding => ({
    ...silence,
    machine: quiet.machine.id,
    machine_name: quiet.machine.name,
    message: 'The machine has fallen silent.',
    remedy: 'Check the machine, its gateway and the network.',
    suppressed: !alone.has(quiet),
  }));
  // Until each has had its time to report after a restart, an earlier alarm for them all stands.
  const isUndecided = machines.some(({ patienceMs }) => listenedMs <= patienceMs);
  if (together.size === 0 && !isUndecided) return findings;
  return findings.concat({
    ...silence,
    machine: null,
    machine_name: null,
    message: `${together.size} machines fell silent together.`,
    remedy: 'Check the network, and any gateway that they share.',
    suppressed: together.size === 0,
  });
}
