import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { MachineEntry } from '../journal/machines';
import { describeError } from '../user-error';
import type { Pipeline } from '../wiring/pipeline';
import { enterEvent } from './enter-event';
import type { PartSurfaces } from './part-surfaces';

/**
 * Keeps each twin on the surfaces that are saved for the part type it grinds. They reach it as an
 * event in the journal, so a twin that is rebuilt gets them at the same point of its history.
 */
export class SurfaceDelivery {
  readonly #underWay = new Map<MachineEntry, Promise<void>>();

  constructor(
    private readonly pipeline: Pick<Pipeline, 'machines' | 'plant' | 'intake' | 'twins'>,
    private readonly surfaces: PartSurfaces,
    private readonly warn: (message: string) => void,
  ) {}

  /** Cheap enough to call at every change of a twin. It never rejects. */
  to(machine: MachineEntry): Promise<void> | undefined {
    if (!this.#underWay.has(machine) && this.#lacking(machine) !== null) {
      const delivery = this.#deliver(machine)
        .catch((error: unknown) => {
          this.warn(`${machine.id} has not got its response surfaces: ${describeError(error)}`);
        })
        .finally(() => this.#underWay.delete(machine));
      this.#underWay.set(machine, delivery);
    }
    return this.#underWay.get(machine);
  }

  async toAll(): Promise<void> {
    await Promise.all(this.#underWay.values());
    await Promise.all(this.pipeline.machines.all().flatMap((machine) => this.to(machine) ?? []));
  }

  /** The part type that a machine grinds, if its twin has the wrong surfaces for it. */
  #lacking(machine: MachineEntry): string | null {
    const { partType, surfaces } = this.pipeline.plant.twinOf(machine).twin.grinds;
    if (partType === null) return null;
    const saved = this.surfaces.of(partType)?.surfaces ?? null;
    return isDeepStrictEqual(surfaces, saved) ? null : partType;
  }

  async #deliver(machine: MachineEntry): Promise<void> {
    const { plant, intake, twins } = this.pipeline;
    // A twin that is behind may be about to meet the very event that it lacks.
    if (!(await twins.catchUp())) return;
    const part_type = this.#lacking(machine);
    if (part_type === null) return;
    const { surfaces, who = null } = this.surfaces.of(part_type) ?? {};
    const envelope = { id: `surfaces:${randomUUID()}`, ts: plant.twinOf(machine).twin.ts, who };
    await enterEvent(intake, machine, envelope, { event: 'surfaces', part_type, surfaces });
    await twins.catchUp();
  }
}
