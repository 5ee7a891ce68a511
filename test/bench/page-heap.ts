/**
 * Whether the Machine page grows as it is left open. Run it after `npm run build`:
 *
 *     npx tsx test/bench/page-heap.ts [UPDATES]
 *
 * A simulated grinder feeds the real service, a message or two at a time. The service pushes four
 * times a second at most, so 10,000 updates would take most of an hour. Here
 * each new state of the twin is handed to the page's WebSocket in place of those, and the page's short
 * timeouts are cut to nothing, so that it draws every one. Charts and lists fetch at their own pace.
 */
import { MESSAGE_KINDS, type Machine } from '@grindtwin/contracts';
import { SimulatedGrinder } from '@grindtwin/simulator';
import type { CDPSession } from 'playwright-core';
import { Grinder } from '../browser/grinder';
import { cleanUp, launchBrowser, startService } from '../rig';

const UPDATES = Number(process.argv[2] ?? 10_000);
const SAMPLES = 10;
/** The engine is still compiling the page's code during these, and caches are filling. */
const WARM_UP_UPDATES = 500;
const STEP_MS = 1000;
/** As long as the page's default range, so that its charts are full from the start. */
const HISTORY_MS = 8 * 3_600_000;
const HISTORY_STEP_MS = 300_000;

const HARNESS = `
  const wait = setTimeout;
  window.setTimeout = (work, ms, ...rest) => wait(work, ms <= 1000 ? 0 : ms, ...rest);
  let socket;
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      socket = this;
      this.addEventListener('message', (event) => {
        if (event.isTrusted && event.data.startsWith('42["machine"')) event.stopImmediatePropagation();
      });
    }
  };
  let isDrawn = false;
  window.push = async (data) => {
    const changes = new MutationObserver(() => { isDrawn = true; });
    changes.observe(document.querySelector('main'), { subtree: true, attributes: true, characterData: true });
    isDrawn = false;
    socket.dispatchEvent(new MessageEvent('message', { data }));
    for (let turn = 0; turn < 10 && !isDrawn; turn++) await new Promise((next) => wait(next));
    changes.disconnect();
    return isDrawn;
  };`;

async function measure(devtools: CDPSession): Promise<Record<string, number>> {
  await devtools.send('HeapProfiler.collectGarbage');
  await devtools.send('HeapProfiler.collectGarbage');
  const { usedSize } = await devtools.send('Runtime.getHeapUsage');
  const { nodes, jsEventListeners } = await devtools.send('Memory.getDOMCounters');
  return { heap_mb: Number((usedSize / 1e6).toFixed(2)), nodes, listeners: jsEventListeners };
}

async function run(): Promise<void> {
  const [browser, service] = await Promise.all([launchBrowser(), startService()]);
  const grinder = new Grinder(service, 'G1');
  // It ends at about the present: the service takes no data from the future.
  let nowMs = Date.now() - (WARM_UP_UPDATES + UPDATES) * STEP_MS - HISTORY_MS;
  const simulated = new SimulatedGrinder({
    seed: 1,
    startMs: nowMs,
    start: 'warm',
  });
  async function advance(byMs: number): Promise<void> {
    const { messages } = simulated.advanceTo((nowMs += byMs));
    for (const kind of MESSAGE_KINDS) {
      const payloads = messages.filter((each) => each.kind === kind).map(({ payload }) => payload);
      if (payloads.length > 0) await grinder.send(kind, payloads);
    }
  }
  for (let ms = 0; ms < HISTORY_MS; ms += HISTORY_STEP_MS) await advance(HISTORY_STEP_MS);
  simulated.apply({ kind: 'telemetry', intervalS: STEP_MS / 1000 });

  // The whole page is built and laid out. A low window only spares the time of painting it.
  const page = await browser.newPage({ viewport: { width: 1920, height: 100 } });
  await page.addInitScript(HARNESS);
  await page.goto(grinder.pageUrl);
  await page.getByTestId('predicted-line').waitFor({ state: 'attached' });
  const devtools = await page.context().newCDPSession(page);

  let drawn = 0;
  for (let update = 1 - WARM_UP_UPDATES; update <= UPDATES; update++) {
    await advance(STEP_MS);
    const frame = `42${JSON.stringify(['machine', await grinder.read<Machine>('')])}`;
    const isDrawn = await page.evaluate(
      (data) => (globalThis as unknown as { push: (data: string) => Promise<boolean> }).push(data),
      frame,
    );
    if (isDrawn && update > 0) drawn += 1;
    if (update >= 0 && update % Math.ceil(UPDATES / SAMPLES) === 0)
      console.log(JSON.stringify({ update, drawn, ...(await measure(devtools)) }));
  }
}

try {
  await run();
} finally {
  await cleanUp();
}
