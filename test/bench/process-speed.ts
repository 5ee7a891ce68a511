/**
 * What the process monitor and the minimum zone cost in processor time.
 * Usage: npx tsx test/bench/process-speed.ts
 */
import { machineSettingsSchema } from '@grindtwin/contracts';
import { faceForm } from '@grindtwin/models/metrology';
import { ProcessMonitor } from '@grindtwin/models/process';
import { SimulatedGrinder } from '@grindtwin/simulator';

function report(name: string, count: number, work: (index: number) => unknown): void {
  const start = process.cpuUsage();
  for (let index = 0; index < count; index++) work(index);
  const { user, system } = process.cpuUsage(start);
  console.log(`${name}: ${((user + system) / count).toFixed(2)} µs`);
}

const startMs = Date.UTC(2026, 2, 2);
const day = new SimulatedGrinder({ seed: 1, startMs }).advanceTo(startMs + 86_400_000);
const telemetry = day.messages
  .filter(({ kind }) => kind === 'telemetry')
  .map(({ payload }) => payload as Record<string, number>);
const monitor = new ProcessMonitor(machineSettingsSchema.parse({ setup: { burn_limit_c: 700 } }));
let ts = startMs;

report('a telemetry message of 7 readings', 1_000_000, (index) =>
  monitor.telemetry((ts += 10_000), telemetry[index % telemetry.length] ?? {}),
);
report('advice of all four kinds', 10_000, () => monitor.advise(ts, {}));
report('the wheel, heat and coolant views', 10_000, () => [
  monitor.wheelView(ts, {}),
  monitor.heatView(ts),
  monitor.coolantView(ts),
]);
report('a part', 1_000_000, () => monitor.partGround((ts += 8000)));

const z_um = Array.from({ length: 10_000 }, (_, index) => Math.sin(index ** 2) + index / 5000);
report('the minimum zone of 10,000 points', 50, () =>
  faceForm({ radius_mm: 45, z_um }, 90, 'minimum_zone'),
);
