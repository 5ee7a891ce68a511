import { ROLES } from '@grindtwin/contracts';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { beforeAll, expect, test } from 'vitest';
import { launchBrowser, runCli, startService, tempFolder, type Service } from '../rig';
import { Grinder } from './grinder';
import { accessibilityFaults, headline, visit } from './visit';

const PASSWORD = 'grinding away';
const dataDir = tempFolder();
let browser: Browser;
let service: Service;
let grinder: Grinder;

const user = (...args: string[]) =>
  runCli(['user', ...args, '--data', dataDir], { env: { GRINDTWIN_PASSWORD: PASSWORD } });

async function serve(access: string) {
  const config = join(tempFolder(), 'grindtwin.yaml');
  writeFileSync(config, `access: { require_login: true, ${access} }`);
  service = await startService(['--config', config], { dataDir });
  grinder = new Grinder(service, 'G1', token);
}

let token: string;
beforeAll(async () => {
  token = (await user('add', 'gateway', '--role', 'operator', '--program')).stdout.trim();
  await Promise.all(ROLES.map((role) => user('add', `the ${role}`, '--role', role)));
  [browser] = await Promise.all([launchBrowser(), serve('')]);
  await grinder.grind({ heightUm: 6 });
});

async function signIn(page: Page, name: string, password = PASSWORD) {
  await page.getByLabel('Name').fill(name);
  await page.getByLabel('Password').fill(password);
  await page.getByLabel('Password').press('Enter');
}

const offered = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, disabled: false }).count();

test.each([
  { role: 'viewer', enters: 0, sets: 0 },
  { role: 'operator', enters: 1, sets: 0 },
  { role: 'engineer', enters: 1, sets: 1 },
])(
  'the $role signs in to the page asked for, is offered what they may do, and signs out',
  async ({ role, enters, sets }) => {
    const { page, faults, requests } = await visit(browser, grinder.pageUrl);
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
    expect(new Set(requests.map(({ pathname }) => pathname))).toEqual(new Set(['/api/v1/session']));
    await signIn(page, `the ${role}`);
    await page.locator('[data-testid=advice][data-kind=offset]').waitFor();
    for (const name of ['Other amount', 'Gauge reading', 'Log an event', 'Part and process'])
      expect(await offered(page, name), name).toBe(enters);

    await page.getByRole('link', { name: 'Set-up' }).click();
    await page.getByText('Nothing has been changed yet.').waitFor();
    await expect.poll(() => offered(page, /^Archive/)).toBe(sets);
    await page.getByRole('link', { name: 'Data', exact: true }).click();
    await page.getByRole('heading', { name: 'Data', exact: true }).waitFor({ state: 'attached' });
    expect(await page.getByRole('region', { name: 'Import logs' }).count()).toBe(sets);
    expect(faults).toEqual([]);

    await page.getByRole('button', { name: `the ${role} (${role})` }).click();
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
    await page.reload();
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  },
);

test('a session that ends under an open page asks again, and the page is then live again', async () => {
  const { page, faults } = await visit(browser, grinder.pageUrl);
  await signIn(page, 'the operator', 'not the password');
  await page.getByText('The name or the password is wrong.').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await signIn(page, 'the operator');
  await page.getByTestId('headline').waitFor();

  await user('password', 'the operator');
  await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  expect(await page.getByTestId('headline').count()).toBe(0);
  await signIn(page, 'the operator');
  const dots = () => page.getByTestId('measured-dot').count();
  await expect.poll(dots).toBe(30);
  await grinder.send('part', { height_dev_um: 6 });
  await expect.poll(dots).toBe(31);
  // Chromium itself logs each refused request.
  expect(faults.filter((fault) => !fault.includes('401'))).toEqual([]);
});

test('a public view shows the plant, and what is entered after signing in bears the name', async () => {
  await service.stop();
  await serve('public_view: true');
  const { page, faults } = await visit(browser, grinder.pageUrl, {
    viewport: { width: 390, height: 800 },
  });
  await expect.poll(headline(page)).toMatch(/too tall/);
  expect(await offered(page, 'Other amount')).toBe(0);

  await page.getByRole('button', { name: 'Sign in' }).click();
  await signIn(page, 'the operator');
  await page.locator('[data-kind=offset]').getByRole('button', { name: 'Done' }).click();
  await page.getByRole('list', { name: 'Entries' }).getByText('by the operator').waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  expect(faults).toEqual([]);
});
