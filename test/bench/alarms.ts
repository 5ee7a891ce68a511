/** Alarms per machine-shift, and excursions missed, simulated. `npx tsx test/bench/alarms.ts [seed…]` */
import { countAlarms, summary } from '../alarms/alarm-count';
import { SHOPS } from '../alarms/shops';
import { watchGrinder } from '../alarms/watched-grinder';

/** The rules were developed on seeds below 100. */
const SEEDS = [1001, 1002, 1003, 1004];

const seeds = process.argv.length > 2 ? process.argv.slice(2).map(Number) : SEEDS;
for (const [name, shop] of Object.entries(SHOPS)) {
  const counts = seeds.map((seed) => countAlarms(watchGrinder(shop, seed)));
  console.log(name, summary(counts, shop.hours));
}
