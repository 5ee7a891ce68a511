import type { EventRecord, Machine, Page, PartRecord } from '@grindtwin/contracts';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { launchBrowser, startService, waitFor } from '../rig';
import { Grinder } from './grinder';
import { headline, visit } from './visit';

test('an operator finds the machine, confirms its advice, and sees the parts come back', async () => {
  const [browser, demo] = await Promise.all([launchBrowser(), startService(['demo'])]);
  const grinder = new Grinder(demo, 'G2');
  /** The simulated grinder, which the twin cannot see into, makes and gauges a part after each move. */
  async function gaugedAfterMove() {
    const { items } = await grinder.read<Page<EventRecord>>('/events');
    const movedMs = Date.parse(items.find(({ event }) => event === 'offset')!.ts);
    const gauged = async () =>
      (await grinder.read<Page<PartRecord>>('/parts')).items.find(
        ({ ts, measured }) => Date.parse(ts) > movedMs && measured.height_dev_um !== undefined,
      );
    return waitFor(gauged, { what: 'the next gauged part' });
  }
  const startedMs = Date.now();
  await waitFor(async () => Date.parse((await grinder.read<Machine>('')).ts!) > startedMs, {
    what: 'the simulation to catch up with the present',
  });
  // This puts G2 out of tolerance, so that its coming back is plain to see.
  await grinder.send('event', { event: 'offset', offset_um: 4 });

  const { page, faults } = await visit(browser, demo.url);
  await expect.poll(headline(page)).toContain('G2');
  await page.getByRole('link', { name: 'G2', exact: true }).first().click();
  for (const face of ['Predicted', 'Measured'])
    await page.getByRole('figure').filter({ hasText: face }).getByText('low to high').waitFor();
  expect((await gaugedAfterMove()).measured.height_dev_um).toBeGreaterThan(4);

  const card = page.locator('[data-testid=advice][data-kind=offset]');
  expect(await card.innerText()).toMatch(/Make parts .* shorter[^]*Why/);
  await card.getByRole('button', { name: 'Done' }).click();
  await card.waitFor({ state: 'detached' });
  const after = await gaugedAfterMove();
  expect(Math.abs(after.measured.height_dev_um!)).toBeLessThan(4);
  await expect.poll(headline(page)).not.toMatch(/too (tall|short)/);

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
