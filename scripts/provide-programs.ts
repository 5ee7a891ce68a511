import { CHROMIUM, INFLUXDB, MOSQUITTO, provide } from '../test/rig/programs';

for (const program of [MOSQUITTO, INFLUXDB, CHROMIUM]) {
  try {
    console.error(`${program.name}: ${(await provide(program)).path}`);
  } catch (error) {
    console.error((error as Error).message);
    process.exitCode = 1;
  }
}
