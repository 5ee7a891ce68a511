import { expect, test } from 'vitest';
import { instanceOf, partsOf } from '../instances/instance';
import { launchBrowser, startMosquitto } from '../rig';
import { accessibilityFaults, headline, visit } from './visit';

test("the Plant page lists another instance's machines, links there, and greys them when it is down", async () => {
  const servers = { mqttUrl: (await startMosquitto()).url };
  const north = await instanceOf('north', servers, { machines: ['N1'] });
  const south = await instanceOf('south', servers, { machines: ['*'], except: ['N1'] });
  const [browser] = await Promise.all([launchBrowser(), north.start(), south.start()]);
  const odd = '<b>x</b> #1?&';
  await Promise.all([
    north.api.post('N1', 'part', partsOf(0)),
    south.api.post(odd, 'part', partsOf(30)),
  ]);

  const { page, faults } = await visit(browser, north.url);
  await expect.poll(headline(page)).toBe(`${odd} is out of tolerance. N1 is fine.`);
  const link = new URL((await page.getByRole('link', { name: odd }).getAttribute('href')) ?? '');
  expect([link.origin, link.searchParams.get('id')]).toEqual([south.url, odd]);

  const cards = page.getByTestId('summary-card');
  await cards.last().getByTestId('sparkline').waitFor();
  expect(await cards.first().innerText()).toMatch(/limits ±5\.0\sµm\s+\d{3}\s%/);

  await south.kill();
  await expect.poll(headline(page)).toBe(`Instance south is down. ${odd} is not live. N1 is fine.`);
  expect(await page.getByTestId('summary-card').first().getAttribute('data-tone')).toBe('stale');
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole('button', { name: 'This instance' }).click();
  await expect.poll(headline(page)).toBe('N1 is fine.');
  expect(faults).toEqual([]);
});
