/** The twin's own processor time and state size, with no I/O. `npx tsx test/bench/accuracy-cost.ts` */
import { Driver } from '../accuracy/driver';
import { Random } from '../accuracy/random';

const START_TS = Date.UTC(2026, 0, 5);

interface Load {
  name: string;
  temperatures: number;
  rowS: number;
  rowsPerPart: number;
  gaugeEvery: number;
  allCharacteristics?: true;
}

const LOADS: Load[] = [
  {
    name: '4 signals at 1 Hz, a part in 2 s, 1 in 20 gauged',
    temperatures: 1,
    rowS: 1,
    rowsPerPart: 2,
    gaugeEvery: 20,
  },
  {
    name: 'the same, 5 characteristics',
    temperatures: 1,
    rowS: 1,
    rowsPerPart: 2,
    gaugeEvery: 20,
    allCharacteristics: true,
  },
  {
    name: '4 signals and a part in 10 s, 1 in 20 gauged',
    temperatures: 1,
    rowS: 10,
    rowsPerPart: 1,
    gaugeEvery: 20,
  },
  { name: 'the same, all gauged', temperatures: 1, rowS: 10, rowsPerPart: 1, gaugeEvery: 1 },
  {
    name: 'the same, all gauged for 5 characteristics',
    temperatures: 1,
    rowS: 10,
    rowsPerPart: 1,
    gaugeEvery: 1,
    allCharacteristics: true,
  },
  {
    name: '19 signals and a part in 60 s, 1 in 30 gauged',
    temperatures: 16,
    rowS: 60,
    rowsPerPart: 1,
    gaugeEvery: 30,
  },
];

function cpuMicroseconds(repeats: number, work: (index: number) => void): number {
  const before = process.cpuUsage();
  for (let index = 0; index < repeats; index++) work(index);
  const { user, system } = process.cpuUsage(before);
  return Math.round((10 * (user + system)) / repeats) / 10;
}

function measure(load: Load): Record<string, number> {
  const driver = new Driver();
  const random = new Random(1);
  const noise = (): number => random.between(-0.5, 0.5);
  const names = Array.from({ length: load.temperatures }, (_, i) => `t${i}_temp_c`);
  const perRow = cpuMicroseconds(200_000, (row) => {
    const ts = START_TS + row * load.rowS * 1000;
    const swing = Math.sin((row * load.rowS) / 14_000);
    const fields: Record<string, number> = {
      coolant_temp_c: 21 + swing + 0.1 * noise(),
      spindle_power_kw: 9 + noise(),
      wheel_wear_um: 3 + 0.1 * noise(),
    };
    for (const name of names) fields[name] = 25 + 2 * swing + 0.1 * noise();
    driver.send({ kind: 'telemetry', ts, fields });
    if (row % load.rowsPerPart !== 0) return;
    const isGauged = (row / load.rowsPerPart) % load.gaugeEvery === 0;
    const form = {
      parallelism_um: 2 + noise(),
      flatness_um: 1 + noise(),
      runout_um: 2 + noise(),
      perpendicularity_um: 1 + noise(),
    };
    const readings = { height_dev_um: 2 * swing + noise(), ...(load.allCharacteristics && form) };
    driver.send({ kind: 'part', ts, fields: isGauged ? readings : {} });
  });
  return {
    'µs per row': perRow,
    'µs per view': cpuMicroseconds(2000, () => driver.twin.view()),
    'µs per save': cpuMicroseconds(200, () => driver.twin.save()),
    'state, kB': Math.round(driver.twin.save().length / 1000),
  };
}

console.table(Object.fromEntries(LOADS.map((load) => [load.name, measure(load)])));
