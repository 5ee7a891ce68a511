import { readFileSync } from 'node:fs';
import { PLANNER_TOPICS } from '@grindtwin/models/planner';
import type { Browser, Locator, Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { launchBrowser, startService, type Service } from '../rig';
import { accessibilityFaults, headline, visit } from './visit';

let browser: Browser;
let service: Service;

beforeAll(async () => {
  [browser, service] = await Promise.all([launchBrowser(), startService()]);
});

const settled = (page: Page) => page.locator('[data-testid=results][aria-busy=false]').waitFor();
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

async function download(page: Page, name: string) {
  const [file] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
  return readFileSync(await file.path());
}

async function choose(page: Page, label: string, buffer: Buffer) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, label).click(),
  ]);
  await chooser.setFiles({ name: 'mine', mimeType: 'text/plain', buffer });
}

async function paste(cell: Locator, text: string) {
  await cell.focus();
  await cell.page().evaluate(`{
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', ${JSON.stringify(text)});
    document.activeElement.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }`);
}

/** Waits for progress, and sees a newer input end the worker. It leaves a shorter run going. */
async function interruptGrains(page: Page) {
  await page.locator('progress[value]').waitFor({ state: 'attached' });
  const ended = page.workers().at(-1)!.waitForEvent('close');
  await page.getByLabel('Spark-out passes').fill('-1');
  await ended;
  expect(await headline(page)()).toContain('must be from 0');
  await page.getByLabel('Spark-out passes').fill('0');
}

test('the planner loads only when it is opened, every tool draws, and a long run is cancelled', async () => {
  const { page, faults } = await visit(browser, `${service.url}/healthz`);
  const scripts: Promise<string>[] = [];
  page.on('response', (response) => {
    if (response.url().endsWith('.js')) scripts.push(response.text());
  });
  const hasPlanner = async () =>
    (await Promise.all(scripts)).some((text) => /no chip can form|Nothing was pasted/.test(text));
  await page.goto(`${service.url}/wheels/`);
  faults.length = 0;
  const link = page.getByRole('link', { name: 'Planner' });
  await link.hover();
  await page.getByRole('link', { name: 'Plant', exact: true }).click();
  await page.waitForURL(`${service.url}/`);
  expect([scripts.length > 0, await hasPlanner()]).toEqual([true, false]);
  await link.click();
  await settled(page);
  expect(await hasPlanner()).toBe(true);

  for (const { title, tools } of PLANNER_TOPICS) {
    await page.getByRole('navigation', { name: 'Tools' }).getByText(title, { exact: true }).click();
    for (const tool of tools) {
      if (tool !== tools[0]) await button(page, tool.title).click();
      await page.getByRole('heading', { level: 1, name: tool.title }).waitFor();
      if (tool.id === 'grains') await interruptGrains(page);
      await settled(page);
      const results = page.getByTestId('results');
      await results.locator('[role=img] svg path').first().waitFor({ state: 'attached' });
      expect(new URL(page.url()).searchParams.get('tool')).toBe(tool.id);
      expect(await headline(page)(), tool.id).toMatch(/\d/);
      expect(await results.innerHTML(), tool.id).not.toMatch(/NaN|Infinity|undefined/);
      if (tool.id === 'setup') expect(await accessibilityFaults(page)).toEqual([]);
    }
  }
  expect(faults).toEqual([]);
});

test('an engineer types, pastes, loads, saves and resets, on a phone in the dark', async () => {
  const { page, faults } = await visit(browser, `${service.url}/planner/?tool=feed`, {
    viewport: { width: 390, height: 800 },
    colorScheme: 'dark',
  });
  await expect.poll(headline(page)).toContain('Feed from 0.093 to 0.500 mm/rev');
  const greatest = page.getByLabel('Greatest feed');
  await greatest.fill('11');
  await page.getByRole('alert').getByText('must be from 0.001 to 10 mm/rev').waitFor();
  expect(await button(page, 'Results').isDisabled()).toBe(true);
  await greatest.fill('0,25');
  await expect.poll(headline(page)).toContain('0.046 to 0.250');

  const cell = page.getByLabel('After the cut, mm, row 1');
  await paste(cell, '42,038\t42,006\r\n42,041\t42,005\r\n');
  await expect.poll(headline(page)).toContain('0.025 to 0.250');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.type('41');
  await expect.poll(headline(page)).toContain('At 100 mm the part is larger after spark-out');

  await choose(
    page,
    'Load file',
    Buffer.from('overhang_mm;after_cut_mm;after_spark_out_mm\n50;20,02;20\n90;20,04;20'),
  );
  await expect.poll(headline(page)).toContain('to hold 20.020 mm');
  expect(await page.getByTestId('results').innerText()).toContain('still the example’s');
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(String(await download(page, 'Results'))).toContain('\r\n50,0.25,360,');
  const inputs = await download(page, 'Inputs');

  await button(page, 'Reset to the example').click();
  await expect.poll(headline(page)).toContain('0.093 to 0.500');
  await choose(page, 'Open inputs', inputs);
  await expect.poll(headline(page)).toContain('0.250 mm/rev to hold 20.020 mm');
  await page.reload();
  await expect.poll(headline(page)).toContain('0.250 mm/rev to hold 20.020 mm');
  expect(faults).toEqual([]);

  await paste(cell, 'Overhang\t<b>x</b>\n1\t2');
  await page.getByRole('alert').getByText('It has 1 "Overhang", 2 "<b>x</b>"').waitFor();
});
