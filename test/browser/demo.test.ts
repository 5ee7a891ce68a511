import type { Browser } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { launchBrowser, startService, type Service } from '../rig';
import { accessibilityFaults, visit } from './visit';

let browser: Browser;
let demo: Service;
beforeAll(async () => {
  [browser, demo] = await Promise.all([launchBrowser(), startService(['demo'])]);
});

test.each([
  { width: 1920, colorScheme: 'light' },
  { width: 390, colorScheme: 'dark' },
] as const)(
  'the demo is whole and accessible at $width px, $colorScheme',
  async ({ width, colorScheme }) => {
    const { page, faults } = await visit(browser, demo.url, {
      viewport: { width, height: 1080 },
      colorScheme,
    });
    await page.getByTestId('sparkline').first().waitFor();
    expect(await page.getByText('simulated', { exact: true }).count()).toBe(3);
    expect(await accessibilityFaults(page)).toEqual([]);

    expect(await page.getByRole('meter', { name: 'Wheel life left' }).count()).toBe(3);

    await page.getByRole('link', { name: 'G2' }).click();
    for (const mark of ['predicted-line', 'forecast-line', 'measured-dot', 'event-mark']) {
      await page.getByTestId(mark).first().waitFor({ state: 'attached' });
    }
    await expect.poll(() => page.getByTestId('signal-line').count()).toBe(3);
    await page.getByRole('img', { name: 'Height map of the predicted face' }).waitFor();
    await page.getByText('Tilt exaggerated').waitFor();
    expect(await page.getByText('simulated', { exact: true }).count()).toBe(1);
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.getByRole('tab', { name: 'Flatness' }).click();
    await page.getByRole('slider', { name: 'Flatness, predicted and measured' }).waitFor();
    expect(faults).toEqual([]);
  },
);

test('the theme can be switched, and is remembered', async () => {
  const { page } = await visit(browser, demo.url, { colorScheme: 'light' });
  const background = () => page.evaluate<string>('getComputedStyle(document.body).backgroundColor');
  await page.getByTestId('headline').waitFor();
  const light = await background();
  await page.getByRole('button', { name: 'Switch between light and dark' }).click();
  const dark = await background();
  expect(dark).not.toBe(light);
  await page.reload();
  expect(await background()).toBe(dark);
});
