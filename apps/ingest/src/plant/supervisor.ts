import type { Machine, MachineSettings } from '@grindtwin/contracts';
import type { MachineEntry } from '../journal/machines';
import { isoTime } from '../sources/timestamp';
import type { LiveTwin } from './live-twin';
import type { Plant } from './plant';

/** Data older than this is not shown as live. */
const LIVE_MS = 120_000;

/** Sets each twin, which knows only event time, against the wall clock. */
export class Supervisor {
  readonly #views = new WeakMap<
    LiveTwin,
    { seq: number; view: ReturnType<LiveTwin['twin']['view']> }
  >();

  constructor(
    private readonly plant: Plant,
    private readonly settingsFor: (machine: string) => MachineSettings,
    private readonly now: () => number,
  ) {}

  dataState(machine: MachineEntry): Machine['data'] {
    const { twin, received } = this.plant.twinOf(machine);
    const liveSince = this.now() - LIVE_MS;
    if ((received ?? 0) < liveSince) return 'silent';
    return (twin.ts ?? 0) < liveSince ? 'old' : 'live';
  }

  /** The span of a machine's data: `from` inclusive, `to` exclusive. */
  extent(machine: MachineEntry): { from: number; to: number } {
    const { twin, firstTs } = this.plant.twinOf(machine);
    const last = twin.ts ?? firstTs ?? this.now();
    return { from: firstTs ?? last, to: last + 1 };
  }

  describe(machine: MachineEntry): Machine {
    const live = this.plant.twinOf(machine);
    let cached = this.#views.get(live);
    if (cached?.seq !== live.seq)
      this.#views.set(live, (cached = { seq: live.seq, view: live.twin.view() }));
    const { name = machine.id, geometry } = this.settingsFor(machine.id);
    return {
      id: machine.id,
      name,
      simulated: machine.simulated,
      data: this.dataState(machine),
      first_ts: live.firstTs === null ? null : isoTime(live.firstTs),
      received_ts: live.received === null ? null : isoTime(live.received),
      ...cached.view,
      geometry,
    };
  }
}
