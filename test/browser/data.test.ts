import { expect, test } from 'vitest';
import { launchBrowser, startService } from '../rig';
import { gatewayTo } from '../service/client';
import { Grinder } from './grinder';
import { accessibilityFaults, faultsOnDeskAndPhone, headline, visit, wordsIn } from './visit';

test("the Data page shows each signal's health, skew, rejects, backlog and the twin's accuracy", async () => {
  const service = await startService();
  const { page, faults } = await visit(await launchBrowser(), `${service.url}/data/`);
  const textOf = (name: string) => wordsIn(page.getByRole('region', { name }));
  await expect.poll(headline(page)).toContain('Waiting for the first machine.');
  expect(await accessibilityFaults(page)).toEqual([]);

  const [good, bad] = [new Grinder(service, 'G1'), new Grinder(service, 'G2')];
  const endMs = Date.now();
  const readings = Array.from({ length: 120 }, (_, index) => ({
    ts: endMs - (119 - index) * 10_000,
    coolant_temp_c: index < 60 ? 21 + 0.1 * Math.sin(index * 2.4) : 21.05,
    spindle_power_kw: 9 + 0.1 * Math.sin(index * 2.4),
  }));
  await good.grind();
  await bad.send('telemetry', readings);
  await expect.poll(headline(page)).toBe('Receiving 2 machines. One sensor is frozen.');

  const machines = page.getByRole('navigation', { name: 'Machines' });
  await machines.getByRole('link', { name: 'G2' }).click();
  await expect
    .poll(textOf('Signals of G2'))
    .toMatch(/Coolant Frozen 21\.1 °C \d+ s Spindle power Good/);
  const { send } = await gatewayTo(service.mqttUrl);
  await send('G2/part', { ts: Date.now() + 240_000 });
  await expect.poll(textOf('Signals of G2')).toContain('MQTT part 4 min ahead');

  await send('G1/telemetry', '{oops <b>x</b>');
  await expect
    .poll(textOf('Rejected input'))
    .toMatch(/not JSON.*grindtwin\/G1\/telemetry.*\{oops <b>x<\/b>/);
  await expect
    .poll(textOf('Storing'))
    .toMatch(/Stored 152 Repeats 0 Rejected 1 On disk .*The twin 0 messages waiting/);

  await machines.getByRole('link', { name: 'G1' }).click();
  await expect
    .poll(textOf('How well the twin predicts'))
    .toMatch(
      /Height The twin 0\.\d\d µm Best average 0\.\d\d µm Last reading 0\.\d\d µm No model 0\.21 µm 29 parts/,
    );
  expect(await textOf('What the twin has learned')()).toContain('Height From 30 parts');
  expect(await faultsOnDeskAndPhone(page)).toEqual([]);
  expect(faults).toEqual([]);

  await service.stop();
  await expect.poll(headline(page)).toContain('Not live.');
});
