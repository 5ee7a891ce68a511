import { connectAsync } from 'mqtt';
import { afterEach, expect, test, vi } from 'vitest';
import { launchBrowser, startInfluxDb, startMosquitto, waitFor } from '.';
import { isListening } from './ports';
import { MOSQUITTO, provide } from './programs';

afterEach(() => vi.unstubAllEnvs());

test('Mosquitto keeps a retained message across a restart', async () => {
  const broker = await startMosquitto();
  const sender = await connectAsync(broker.url);
  await sender.publishAsync('greeting', 'hello', { qos: 1, retain: true });
  await sender.endAsync();
  await broker.stop();
  expect(await isListening(broker.port)).toBe(false);

  await broker.restart();
  const receiver = await connectAsync(broker.url);
  const received: string[] = [];
  receiver.on('message', (_, payload) => received.push(String(payload)));
  await receiver.subscribeAsync('greeting');
  expect(await waitFor(() => received[0])).toBe('hello');
  await receiver.endAsync();
});

test('InfluxDB keeps a point when it is killed, and a failed query throws', async () => {
  const influx = await startInfluxDb();
  await influx.query('CREATE DATABASE grindtwin');
  await fetch(`${influx.url}/write?db=grindtwin`, { method: 'POST', body: 'm,tag=a value=1.5 0' });
  await influx.kill();
  await influx.restart();
  expect(await influx.query('SELECT * FROM m GROUP BY *')).toEqual([
    { time: '1970-01-01T00:00:00Z', tag: 'a', value: 1.5 },
  ]);
  await expect(influx.query('SELECT * FROM m', 'absent')).rejects.toThrow('database not found');
});

test('the browser has a font to draw text with', async () => {
  const page = await (await launchBrowser()).newPage();
  await page.setContent('<span>i</span><span>W</span>');
  const narrow = await page.getByText('i').boundingBox();
  const wide = await page.getByText('W').boundingBox();
  expect(narrow!.width).toBeGreaterThan(0);
  expect(wide!.width).toBeGreaterThan(narrow!.width);
});

test('a server that cannot start fails with its own words', async () => {
  await expect(startMosquitto({ config: ['no_such_option 1'] })).rejects.toThrow('no_such_option');
});

test('a setting that names no file is an error, even if the program is installed', async () => {
  vi.stubEnv('GRINDTWIN_MOSQUITTO', '/no/such/mosquitto');
  await expect(provide({ ...MOSQUITTO })).rejects.toThrow('GRINDTWIN_MOSQUITTO names');
});

test('a program that cannot be had names its remedy', async () => {
  vi.stubEnv('PATH', '');
  vi.stubEnv('GRINDTWIN_MOSQUITTO', '');
  const absent = { ...MOSQUITTO, usualPaths: [], debian: { packages: ['absent'], path: 'absent' } };
  await expect(provide(absent)).rejects.toThrow(/no apt-get.*set GRINDTWIN_MOSQUITTO/s);
});

test('a wait that runs out says what it was for, and the last error', async () => {
  const failing = () => Promise.reject(new Error('refused'));
  await expect(waitFor(failing, { what: 'an answer', timeoutMs: 1 })).rejects.toMatchObject({
    message: 'Waited 1 ms for: an answer',
    cause: { message: 'refused' },
  });
});
