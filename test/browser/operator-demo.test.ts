import type { Page, PartRecord } from '@grindtwin/contracts';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { launchBrowser, startService, waitFor } from '../rig';
import { Grinder } from './grinder';
import { headline, visit } from './visit';

test('an operator finds the machine, confirms its advice, and sees the parts come back', async () => {
  const [browser, demo] = await Promise.all([launchBrowser(), startService(['demo'])]);
  const { page, faults } = await visit(browser, demo.url);
  await expect.poll(headline(page)).toContain('G2');
  await page.getByRole('link', { name: 'G2', exact: true }).first().click();
  for (const face of ['Predicted', 'Measured'])
    await page.getByRole('figure').filter({ hasText: face }).getByText('low to high').waitFor();

  const grinder = new Grinder(demo, 'G2');
  const lastGauged = async () =>
    (await grinder.read<Page<PartRecord>>('/parts')).items.find(
      ({ measured }) => measured.height_dev_um !== undefined,
    )!;
  const before = await lastGauged();
  const card = page.locator('[data-testid=advice][data-kind=offset]');
  expect(await card.innerText()).toMatch(/Make parts .* shorter[^]*Why/);
  await card.getByRole('button', { name: 'Done' }).click();
  await card.waitFor({ state: 'detached' });
  const confirmedMs = Date.now();
  await expect.poll(headline(page)).toMatch(/^(Parts are in|In) tolerance/);

  // The simulated grinder, which the twin cannot see into, makes and gauges the next part.
  const after = await waitFor(
    async () => {
      const part = await lastGauged();
      return part.ts > before.ts && Date.parse(part.ts) > confirmedMs - 2000 && part;
    },
    { what: 'the next gauged part' },
  );
  expect(after.measured.height_dev_um).toBeLessThan(before.measured.height_dev_um! - 1);

  const download = async (chart: RegExp) => {
    const button = page
      .getByRole('button', { name: /^Download as CSV/ })
      .and(page.getByLabel(chart));
    const [file] = await Promise.all([page.waitForEvent('download'), button.first().click()]);
    return readFileSync(await file.path(), 'utf8');
  };
  await expect.poll(() => download(/Height trend/), { interval: 1000 }).toContain(after.part_id);
  expect(await download(/by cause/)).toMatch(/^coolant,\d/m);
  expect((await download(/Part face/)).match(/^measured,/gm)).toHaveLength(12);
  for (const signal of [/Coolant/, /Spindle power/, /Wheel wear/])
    expect((await download(signal)).split('\n').length).toBeGreaterThan(100);
  expect(faults).toEqual([]);
});
