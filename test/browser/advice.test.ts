import type { EventRecord, Machine, Page, PartRecord, Suggestion } from '@grindtwin/contracts';
import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { launchBrowser, startService, type Service } from '../rig';
import { Grinder } from './grinder';
import { accessibilityFaults, headline, visit } from './visit';

let browser: Browser;
let service: Service;
beforeAll(async () => {
  [browser, service] = await Promise.all([launchBrowser(), startService()]);
});

/** The page of a machine whose parts are 6 µm too tall, and the offset that it is advised. */
async function openAdvised(id: string, endMs = Date.now()) {
  const grinder = new Grinder(service, id);
  await grinder.grind({ heightUm: 6, endMs });
  const advice = (await grinder.read<Machine>('')).suggestions.find(
    ({ kind }) => kind === 'offset',
  )!;
  const opened = await visit(browser, grinder.pageUrl);
  const card = opened.page.locator('[data-testid=advice][data-kind=offset]');
  await card.waitFor();
  const logged = async (name: string) =>
    (await grinder.read<Page<EventRecord>>('/events')).items.filter(({ event }) => event === name);
  return { ...opened, grinder, advice, card, logged };
}

test('Done logs the offset once, though its first answer is lost on the way', async () => {
  const { page, advice, card, logged } = await openAdvised('done');
  expect(await headline(page)()).toMatch(/^Parts are too tall/);
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.route(
    '**/messages/event?*',
    async (route) => {
      await route.fetch();
      await route.abort();
    },
    { times: 1 },
  );
  const retried = page.waitForResponse('**/messages/event?*');
  await card.getByRole('button', { name: 'Done' }).click();
  expect(await (await retried).json()).toMatchObject({ accepted: 0, duplicates: 1 });

  await card.waitFor({ state: 'detached' });
  expect(await logged('offset')).toMatchObject([
    { offset_um: advice.offset_um, suggestion_id: advice.id },
  ]);
  await expect
    .poll(() => page.getByRole('region', { name: 'Recent advice' }).innerText())
    .toContain('Done.');
});

test('another amount takes a decimal comma, refuses words and questions the wrong sign', async () => {
  const { page, faults, card, logged } = await openAdvised('other');
  await card.getByRole('button', { name: 'Other amount' }).click();
  const amount = page.getByLabel('Change in part height');
  for (const [typed, remark] of [
    ['four', 'Type a number'],
    ['4', 'opposite direction'],
  ] as const) {
    await amount.fill(typed);
    await amount.press('Enter');
    await page.getByText(remark).waitFor();
  }
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(await logged('offset')).toEqual([]);

  await amount.fill('-4,5');
  await amount.press('Enter');
  await page.getByText('Done with −4.5 µm.').waitFor();
  expect(await logged('offset')).toMatchObject([{ offset_um: -4.5 }]);
  expect(faults).toEqual([]);
});

test('advice from an old log is marked, and answering it leaves the log in its own time', async () => {
  const endMs = Date.parse('2024-01-02T12:00:00Z');
  const { page, faults, grinder, advice, card } = await openAdvised('old', endMs);
  expect(await card.innerText()).toContain('From old data');
  await card.getByRole('button', { name: 'Dismiss' }).click();
  await page.getByText('Dismissed.').waitFor();
  expect(
    (await grinder.read<Page<Suggestion>>('/suggestions?state=dismissed')).items,
  ).toMatchObject([{ id: advice.id }]);
  expect(Date.parse((await grinder.read<Machine>('')).ts!)).toBe(endMs);
  expect(faults).toEqual([]);
});

test('a call for a gauging is answered by typing the reading', async () => {
  const grinder = new Grinder(service, 'gauge');
  await grinder.grind();
  // One reading far off leaves the twin unsure whether the size has stepped.
  await grinder.send('part', { height_dev_um: 25 });
  const { page, faults } = await visit(browser, grinder.pageUrl);
  await page.getByRole('button', { name: 'Enter reading' }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByRole('button', { name: 'Record' }).click();
  await dialog.getByText('Type at least one reading.').waitFor();
  await dialog.getByLabel('Height').fill('0,2');
  await dialog.getByLabel('Part id').fill('=1+1');
  await dialog.getByRole('button', { name: 'Record' }).click();
  await dialog.waitFor({ state: 'detached' });

  expect((await grinder.read<Page<PartRecord>>('/parts?limit=1')).items).toMatchObject([
    { part_id: '=1+1', measured: { height_dev_um: 0.2 } },
  ]);
  expect(faults).toEqual([]);
});
