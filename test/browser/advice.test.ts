import type {
  EventRecord,
  Machine,
  Page,
  PartRecord,
  Suggestion,
  SuggestionKind,
} from '@grindtwin/contracts';
import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { launchBrowser, startService, type Service } from '../rig';
import { Grinder } from './grinder';
import { accessibilityFaults, facesBelowScreen, headline, LAPTOP, visit, wordsIn } from './visit';

let browser: Browser;
let service: Service;
beforeAll(async () => {
  [browser, service] = await Promise.all([launchBrowser(), startService()]);
});

/** The page of a machine, and the advice of one kind that is open on it. */
async function openCard(grinder: Grinder, kind: SuggestionKind) {
  const advice = (await grinder.read<Machine>('')).suggestions.find((each) => each.kind === kind)!;
  const opened = await visit(browser, grinder.pageUrl, LAPTOP);
  const card = opened.page.locator(`[data-testid=advice][data-kind=${kind}]`);
  await card.waitFor();
  const logged = async (name: string) =>
    (await grinder.read<Page<EventRecord>>('/events')).items.filter(({ event }) => event === name);
  return { ...opened, grinder, advice, card, logged };
}

/** A machine whose parts are 6 µm too tall, and the offset that it is advised. */
async function openAdvised(id: string, endMs = Date.now()) {
  const grinder = new Grinder(service, id);
  await grinder.grind({ heightUm: 6, endMs });
  return openCard(grinder, 'offset');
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
  await dialog.getByLabel('Roughness').fill('0,42');
  await dialog.getByLabel('Part id').fill('=1+1');
  await dialog.getByRole('button', { name: 'Record' }).click();
  await dialog.waitFor({ state: 'detached' });

  expect((await grinder.read<Page<PartRecord>>('/parts?limit=1')).items).toMatchObject([
    { part_id: '=1+1', measured: { height_dev_um: 0.2, roughness_um: 0.42 } },
  ]);
  await page.getByText('Height +0.2 µm, Roughness 0.42 µm').waitFor();
  expect(faults).toEqual([]);
});

test('unsigned parallelism opens its tab, infers the other errors, and gets a trial tilt', async () => {
  const grinder = new Grinder(service, 'trial');
  await grinder.gaugeFaces({ parallelism_um: 6 }, 3);
  const { page, faults, advice, card, logged } = await openCard(grinder, 'tilt');
  expect(await headline(page)()).toMatch(/^Faces are out of parallel: .* As a trial/);
  expect(await wordsIn(page.getByRole('tab', { selected: true }))()).toMatch(
    /^Parallelism .* (19|20)\d % .* limit 3\.0 µm$/,
  );
  expect(await page.getByRole('tab', { name: 'inferred' }).count()).toBe(3);
  expect(await page.getByRole('tab', { name: /%.*inferred/ }).count()).toBe(0);
  await card.getByText('trial, to find the direction').waitFor();
  await page.getByText('they may slope the other way').waitFor();
  expect(await facesBelowScreen(page)).toBeLessThan(0);
  expect(await wordsIn(page.getByRole('region', { name: 'Angle of the heads' }))()).toContain(
    'Direction not known yet',
  );

  await page.getByRole('tab', { name: 'Runout' }).click();
  await page.getByText('this is inferred from the face errors that are').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await card.getByRole('button', { name: 'Done' }).click();
  await card.waitFor({ state: 'detached' });
  const { id: suggestion_id, gamma_change_mm, offset_um } = advice;
  expect(gamma_change_mm! * offset_um!).toBeGreaterThan(0);
  expect(await logged('tilt')).toMatchObject([{ suggestion_id, gamma_change_mm, offset_um }]);
  expect(faults).toEqual([]);
});

test('an error with no clear cause gets its checks in order, and a note answers them', async () => {
  const grinder = new Grinder(service, 'check');
  // Faces that are parallel and far from flat: no tilt makes those.
  await grinder.gaugeFaces({ parallelism_um: 1, flatness_um: 9 }, 6);
  const { page, faults, advice, card, logged } = await openCard(grinder, 'check');
  expect(await card.getByRole('listitem').allInnerTexts()).toEqual(
    advice.checks!.map(({ cause, test }) => `${cause}\n${test}`),
  );
  const { y, height } = (await card.boundingBox())!;
  expect(y + height).toBeLessThan(page.viewportSize()!.height);
  await card.getByRole('button', { name: 'Done' }).click();
  await card.waitFor({ state: 'detached' });
  expect(await logged('note')).toMatchObject([{ suggestion_id: advice.id }]);
  expect(faults).toEqual([]);
});
