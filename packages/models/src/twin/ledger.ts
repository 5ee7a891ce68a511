import {
  CHARACTERISTICS,
  type Characteristic,
  type Setup,
  type Surfaces,
} from '@grindtwin/contracts';
import { jobOf, levelledSurfaceValue } from '../grinding';

/** More changes than are made between the grinding and the gauging of any part. */
const CAPACITY = 128;

export type ByCharacteristic = Record<Characteristic, number>;

/** What had been done to the machine, in total, from a time on. */
export interface Standing {
  ts: number;
  /** The known effect of every offset and tilt so far. */
  correctedUm: ByCharacteristic;
  /** The variance that all events so far have added, since none has exactly its known effect. */
  doubtUm2: ByCharacteristic;
  /** The response surfaces at this set-up. Only their differences mean anything. */
  surfaceUm: ByCharacteristic;
  /** Equal for set-ups that grind the same part in the same way. */
  setupKey: string;
  partType: string;
  diameterMm: number;
}

/** Oldest first, and never empty. */
export type Ledger = Standing[];

export function byCharacteristic(valueOf: (name: Characteristic) => number): ByCharacteristic {
  return Object.fromEntries(
    CHARACTERISTICS.map((name) => [name, valueOf(name)]),
  ) as ByCharacteristic;
}

type SetupStanding = Pick<Standing, 'surfaceUm' | 'setupKey' | 'partType' | 'diameterMm'>;

export function surfacesUm(setup: Setup, fitted: Surfaces | null): ByCharacteristic {
  return byCharacteristic((name) =>
    name === 'roughness_um' ? 0 : levelledSurfaceValue(name, setup, fitted),
  );
}

/** The horizontal tilt is left out of the key: it is trimmed during a job, like the size. */
export function setupStanding(setup: Setup, fitted: Surfaces | null = null): SetupStanding {
  const job = jobOf(setup);
  const partType = JSON.stringify([setup.part_type, job.diameter_mm, job.bore_mm]);
  return {
    surfaceUm: surfacesUm(setup, fitted),
    setupKey: [
      partType,
      job.feed_m_min,
      job.stock_mm,
      job.nu_mm,
      job.band_mm,
      job.spin_turns,
    ].join(),
    partType,
    diameterMm: job.diameter_mm,
  };
}

/** What the surfaces need to know of the set-up that a key stands for. */
export function setupOfKey(setupKey: string): Setup {
  type Key = [part: [type: string | null], feed: number, stock: number, nu: number];
  const [[partType], feed_m_min, stock_mm, nu_mm] = JSON.parse(`[${setupKey}]`) as Key;
  return { part_type: partType ?? undefined, feed_m_min, stock_mm, nu_mm };
}

export function createLedger(setup: Setup): Ledger {
  const [correctedUm, doubtUm2] = [byCharacteristic(() => 0), byCharacteristic(() => 0)];
  return [{ ts: -Infinity, correctedUm, doubtUm2, ...setupStanding(setup) }];
}

export function presentStanding(ledger: Ledger): Standing {
  return ledger[ledger.length - 1]!;
}

export function standingAt(ledger: Ledger, ts: number): Standing {
  return ledger.findLast((standing) => standing.ts <= ts) ?? ledger[0]!;
}

export interface Change {
  effectUm?: Partial<ByCharacteristic>;
  /** One standard deviation. */
  doubtUm?: Partial<ByCharacteristic>;
  setup?: Setup;
}

export function enterChange(
  ledger: Ledger,
  ts: number,
  { effectUm, doubtUm, setup }: Change,
  fitted: Surfaces | null,
): void {
  const last = presentStanding(ledger);
  ledger.push({
    ...last,
    ts: Math.max(ts, last.ts),
    correctedUm: byCharacteristic((name) => last.correctedUm[name] + (effectUm?.[name] ?? 0)),
    doubtUm2: byCharacteristic((name) => last.doubtUm2[name] + (doubtUm?.[name] ?? 0) ** 2),
    ...(setup && setupStanding(setup, fitted)),
  });
  if (ledger.length > CAPACITY) ledger.shift();
}
