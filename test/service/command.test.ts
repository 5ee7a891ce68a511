import { expect, test } from 'vitest';
import { runCli, startService } from '../rig';
import { apiOf, at } from './client';

const FREE_PORTS = ['--port', '0', '--mqtt-port', '0'];

test('a mistake gets its cause and remedy, and no stack trace', async () => {
  const running = await startService();
  const brokerPort = new URL(running.mqttUrl).port;
  const cases: [string[], RegExp][] = [
    [
      ['--port', String(running.port), '--mqtt-port', '0'],
      /Port \d+ on 127.0.0.1 is in use.\n.*--port/,
    ],
    [['--port', '0', '--mqtt-port', brokerPort], /is in use.\n.*--mqtt-port.*--mqtt-url/],
    [[...FREE_PORTS, '--data', running.dataDir], /Another grindtwin is using .*\n.*--data/],
    [[...FREE_PORTS, '--config', 'absent.yaml'], /Cannot read the settings file/],
    [['--port', 'eighty'], /--port: /],
  ];
  for (const [flags, expected] of cases) {
    const { code, stderr, stdout } = await runCli(['serve', ...flags]);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toMatch(expected);
    expect(stderr).not.toMatch(/\n\s+at /);
  }
});

test('the demo refuses a folder that holds real data, and leaves it whole', async () => {
  const real = await startService();
  await apiOf(real).post('R1', 'part', { ts: at(0) });
  await real.stop();
  expect(await runCli(['demo', ...FREE_PORTS, '--data', real.dataDir])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('holds real data (the machine R1)') as string,
  });
  expect(await apiOf(await startService([], { dataDir: real.dataDir })).parts('R1')).toHaveLength(
    1,
  );
});
