import type { Browser } from 'playwright-core';
import { atCleanUp } from './clean-up';
import { CHROMIUM, provide } from './programs';

/** Keep Chromium off the network. Playwright adds those for headless and sandboxless running. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** A headless Chromium, closed after the test file. */
export async function launchBrowser(): Promise<Browser> {
  const { path, env } = await provide(CHROMIUM);
  // Loaded here so that tests without a browser do not wait for it.
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath: path, env, args: FLAGS });
  atCleanUp(() => browser.close());
  return browser;
}
