import mqtt from 'mqtt';
import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { launchBrowser, startService } from '../rig';
import { Grinder } from './grinder';
import { accessibilityFaults, headline, visit } from './visit';

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
});

test('the empty plant shows a command, and changes when its message arrives', async () => {
  const { page, faults } = await visit(browser, (await startService()).url);
  const command = await page.locator('code').innerText();
  expect(await accessibilityFaults(page)).toEqual([]);

  const [, host, port, topic = '', payload = ''] =
    /^mosquitto_pub -h (\S+) -p (\d+) -q 1 -t (\S+) -m '(.*)'$/.exec(command) ?? [];
  const client = await mqtt.connectAsync({ host, port: Number(port) });
  await client.publishAsync(topic, payload, { qos: 1 });
  await client.endAsync();

  await expect.poll(headline(page)).toBe('G1 needs a part gauged.');
  expect(await page.getByTestId('machine-card').innerText()).toMatch(/21\.4\s°C/);
  await page.getByRole('link', { name: 'G1' }).click();
  await expect.poll(headline(page)).toContain('No part has been gauged yet.');
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(faults).toEqual([]);
});

test('fifty machines are listed worst first, and their pushes cause no requests', async () => {
  const service = await startService();
  const grinders = Array.from({ length: 50 }, (_, index) => new Grinder(service, `M${index + 1}`));
  await Promise.all(
    grinders.map((grinder) =>
      grinder.grind({
        heightUm: grinder.id === 'M37' ? 9 : 0,
        endMs: grinder.id === 'M12' ? Date.parse('2024-01-02T12:00Z') : Date.now(),
      }),
    ),
  );

  const { page, faults, requests } = await visit(browser, service.url);
  await expect
    .poll(headline(page))
    .toMatch(/^M37 is out of tolerance.*\. M12 has only old data\. 48 machines are fine\.$/);
  const names = await page.getByRole('heading', { level: 2 }).allInnerTexts();
  expect(names).toHaveLength(50);
  expect(names.slice(0, 5)).toEqual(['M37', 'M12', 'M1', 'M2', 'M3']);

  const trends = () => requests.filter(({ pathname }) => pathname.endsWith('/trend')).length;
  await expect
    .poll(async () => trends() > 0 && (await page.getByTestId('sparkline').count()) === trends())
    .toBe(true);
  const inSight = trends();
  expect(inSight).toBeLessThanOrEqual(16);

  const live = grinders.filter(({ id }) => id !== 'M12');
  for (const coolant_temp_c of [20.1, 20.2, 20.3]) {
    await Promise.all(live.map((grinder) => grinder.send('telemetry', { coolant_temp_c })));
    await expect.poll(() => page.getByText(`${coolant_temp_c} °C`).count()).toBe(49);
  }
  // Each card in sight may ask once more, if a quarter of an hour happened to end meanwhile.
  expect(trends()).toBeLessThanOrEqual(2 * inSight);
  expect(requests.filter(({ pathname }) => pathname.endsWith('/machines'))).toHaveLength(1);
  expect(faults).toEqual([]);
});

test('names stay text, from the card to the machine page', async () => {
  const service = await startService();
  const names = ['<b>x</b>', 'Line 2,Süd=A\\ #1?&50%', '__proto__'];
  for (const name of names) await new Grinder(service, name).send('telemetry', { constructor: 7 });
  const { page, faults } = await visit(browser, service.url);

  for (const name of names) {
    await page.getByRole('link', { name, exact: true }).click();
    await page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
    expect(await page.getByTestId('signal-lane').innerText()).toMatch(/constructor[^]*7\.00/);
    await expect.poll(() => page.title()).toBe(`${name} · grindtwin`);
    await page.getByRole('link', { name: 'Plant' }).click();
  }
  expect(faults).toEqual([]);
});
