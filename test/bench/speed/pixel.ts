import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import { launchBrowser, startInfluxDb, startMosquitto } from '../../rig';
import { encode, Publisher } from './publisher';
import { caughtUp, serveOn } from './stack';
import { secondOf, secondsAgo, sent, trafficOf } from './traffic';
import { quantile, rounded } from './usage';

const MACHINES = 50;
const HISTORY_S = 1800;
const PROBES = 60;
/** Above what the other machines show, and rising too slowly to be taken for a sensor fault. */
const probeC = (index: number): number => rounded(23 + index / 10, 1);

/** Notes when each temperature is first painted: a task that a frame callback posts runs after it. */
const WATCH = `
  window.painted = {};
  const seen = new Set();
  const main = document.querySelector('main');
  new MutationObserver(() => {
    for (const [, value] of main.textContent.matchAll(/(\\d\\d\\.\\d)\\s?°C/g)) {
      if (seen.has(value)) continue;
      seen.add(value);
      requestAnimationFrame(() => setTimeout(() => (painted[value] = Date.now())));
    }
  }).observe(main, { subtree: true, childList: true, characterData: true });`;

/** Sends G1's readings about a second apart, at no fixed phase, and times each to the screen. */
async function probe(page: Page, publisher: Publisher, first: number): Promise<number[]> {
  await page.evaluate(WATCH);
  const sentMs = new Map<string, number>();
  for (let index = first; index < first + PROBES; index++) {
    await sleep(700 + ((index * 377) % 600));
    const [atMs, coolant_temp_c] = [Date.now(), probeC(index)];
    sentMs.set(coolant_temp_c.toFixed(1), atMs);
    await publisher.send(encode([sent(0, 'telemetry', { ts: atMs, coolant_temp_c })]));
  }
  await sleep(2000);
  const painted = await page.evaluate<Record<string, number>>('painted');
  return [...sentMs].map(([value, atMs]) => (painted[value] ?? Infinity) - atMs);
}

/** From a publish until Chromium has painted the reading, while the whole plant sends. */
export async function publishToPixel(): Promise<object[]> {
  const [broker, influx] = await Promise.all([startMosquitto(), startInfluxDb()]);
  const [service, browser] = await Promise.all([serveOn(broker, influx), launchBrowser()]);
  const [plant, prober] = [
    await Publisher.connect(broker.port),
    await Publisher.connect(broker.port),
  ];
  const fromMs = secondsAgo(HISTORY_S);
  const history = [...trafficOf({ machines: MACHINES, fromMs, seconds: HISTORY_S, parts: true })];
  await plant.send(encode(history));
  await caughtUp(service, history.length);

  const rows = [];
  for (const [index, [name, path]] of Object.entries({
    Plant: '/',
    Machine: '/machine/?id=G1',
  }).entries()) {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    await page.goto(service.url + path);
    await page.getByText('Coolant').first().waitFor();
    const sending = plant.sendLive(MACHINES, PROBES + 8, (machine, atMs) =>
      secondOf(machine, atMs, true).filter(({ topic }) => topic !== 'grindtwin/G1/telemetry'),
    );
    await sleep(4000);
    const delaysMs = await probe(page, prober, index * PROBES);
    await sending;
    await page.close();
    rows.push({
      page: name,
      readings: delaysMs.length,
      'fastest ms': Math.min(...delaysMs),
      'median ms': quantile(delaysMs, 0.5),
      '95 % within ms': quantile(delaysMs, 0.95),
      'slowest ms': quantile(delaysMs, 1),
    });
  }
  plant.close();
  prober.close();
  return rows;
}
