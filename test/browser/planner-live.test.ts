import { expect, test } from 'vitest';
import { launchBrowser, startService } from '../rig';
import { apiOf, at } from '../service/client';
import { accessibilityFaults, headline, visit } from './visit';

test('a live machine is planned from its own level, and its next set-up is saved and started', async () => {
  const [browser, service] = await Promise.all([launchBrowser(), startService()]);
  const api = apiOf(service);
  const tolerances = { height_dev_um: { lower: -2, upper: 2 } };
  await api.post('G1', 'event', { ts: at(0), event: 'setup', part_type: '<b>x</b>', tolerances });
  const parts = Array.from({ length: 10 }, (_, n) => ({ ts: at(60 * n), height_dev_um: 0.5 }));
  await api.post('G1', 'part', parts);

  const { page, faults } = await visit(browser, `${service.url}/planner/?tool=setup`);
  const press = (name: string) => page.getByRole('button', { name, exact: true }).last().click();
  await page.getByLabel('Start from').selectOption('G1');
  await page.getByRole('textbox', { name: 'Margin' }).fill('10');
  // 0.5 µm + 2.479 (feed - 0.78) / 0.32 reaches 2 µm less 10 % at a feed of 0.948.
  await expect.poll(headline(page)).toContain('holds tolerance: 0.94 m/min, 0.3 mm stock');
  await press('Enter the best setting');
  await page.getByText('at 0.94 m/min').waitFor();
  await press('Save as its next set-up');
  await press('Save');
  await page.getByText('Feed 0.94 m/min').waitFor();
  expect((await api.machine('G1')).setup.feed_m_min).toBeUndefined();

  await page.goto(`${service.url}/machine/?id=G1`);
  await press('Start');
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole('dialog').getByRole('button', { name: 'Start' }).click();
  await page.getByText('Not started yet').waitFor({ state: 'detached' });
  expect((await api.machine('G1')).setup).toEqual({
    part_type: '<b>x</b>',
    tolerances,
    feed_m_min: 0.94,
    stock_mm: 0.3,
  });
  expect(faults).toEqual([]);
});
