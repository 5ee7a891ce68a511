import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from './config';

function file(content: string | Buffer) {
  const folder = mkdtempSync(join(tmpdir(), 'grindtwin-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'plant.yaml'), content);
  return join(folder, 'plant.yaml');
}

test('with nothing set, it listens on loopback', () => {
  expect(loadConfig({}, {})).toMatchObject({ host: '127.0.0.1', port: 8080, mqtt: { port: 1883 } });
});

test('flags beat variables, which beat the file', () => {
  const config = file('port: 1\ndata: file\nmqtt:\n  prefix: file\n  url: mqtt://localhost\n');
  const loaded = loadConfig(
    { config, port: '3', mqttPort: '4' },
    { GRINDTWIN_PORT: '2', GRINDTWIN_DATA: 'variable' },
  );
  expect(loaded).toMatchObject({ port: 3, data: 'variable', mqtt: { prefix: 'file', port: 4 } });
  expect(loaded.mqtt.url).toBeUndefined();
});

test("a machine's settings lie over the defaults, key by key", () => {
  const config = file(`
defaults:
  gauge_delay_s: 60
  setup: { diameter_mm: 30, stock_mm: 0.2 }
machines:
  G1:
    setup: { diameter_mm: 90 }
influx:
  # url: http://localhost:8086
`);
  const { settingsFor } = loadConfig({ config }, {});
  expect(settingsFor('G1')).toMatchObject({
    gauge_delay_s: 60,
    setup: { diameter_mm: 90, stock_mm: 0.2 },
  });
  expect(settingsFor('constructor').setup.diameter_mm).toBe(30);
});

test.each([
  ['port: 80\nmqtt:\n  prefx: x\n', 'line 3: mqtt.prefx: there is no such setting'],
  ['machines:\n  G1:\n    name: a\n    quill_step_um: -1\n', 'line 4: machines.G1.quill_step_um'],
  ['port: 80\nport: 81\n', 'line 2'],
  ['\ntimezone: Mars/Olympus\n', 'line 2: timezone: is not a time zone'],
])('a mistake is reported with its line', (text, reported) => {
  expect(() => loadConfig({ config: file(text) }, {})).toThrow(reported);
});

test('a file saved as UTF-16 reads the same', () => {
  const config = file(Buffer.from('\ufeffdata: Süd\r\n', 'utf16le'));
  expect(loadConfig({ config }, {}).data).toBe('Süd');
});

test('a bad flag or variable is named, and a password in it is not repeated', () => {
  expect(() => loadConfig({}, { GRINDTWIN_PORT: 'http' })).toThrow(/^GRINDTWIN_PORT: /);
  expect(() => loadConfig({ mqttUrl: 'ftp://a:secret@localhost' }, {})).toThrow(
    /^--mqtt-url: must be a URL such as mqtt:\/\/broker:1883$/,
  );
});
