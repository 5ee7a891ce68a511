/**
 * Remakes the pictures in docs/images from the demo. Run it after `npm run build`:
 *
 *     npx tsx scripts/screenshots.ts [URL]
 *
 * With the address of a running demo it uses that one. Without, it starts its own.
 */
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { cleanUp, launchBrowser, PROJECT_ROOT, startService } from '../test/rig';
import { takeOperatorPictures } from './operator-pictures';

const IMAGES = join(PROJECT_ROOT, 'docs/images');

/** Each picture is taken once it holds this many elements with each test id. */
const PICTURES = [
  { file: 'plant.png', path: '/', height: 650, marks: { sparkline: 3 } },
  {
    file: 'machine.png',
    path: '/machine/?id=G3',
    height: 1215,
    marks: { 'predicted-line': 1, 'event-mark': 1, 'signal-line': 5, advice: 1 },
  },
  {
    file: 'wheels.png',
    path: '/wheels/?id=G3',
    height: 1460,
    marks: { 'dress-bar': 3, 'wear-line': 1, 'energy-line': 1 },
  },
  {
    file: 'quality.png',
    path: '/quality/?id=G3',
    height: 1500,
    marks: { headline: 1, 'signal-line': 1 },
  },
  {
    file: 'quality-report.png',
    path: '/quality/report/?id=G2',
    height: 1080,
    marks: { 'control-limits': 10 },
  },
  { file: 'planner.png', path: '/planner/', height: 1340, marks: { headline: 1 } },
  { file: 'setup.png', path: '/setup/', height: 760, marks: { headline: 1 } },
  { file: 'data.png', path: '/data/', height: 1400, marks: { accuracy: 1 } },
];

async function takePictures(givenUrl: string | undefined): Promise<void> {
  const url = givenUrl ?? (await startService(['demo'])).url;
  const browser = await launchBrowser();
  await mkdir(IMAGES, { recursive: true });
  for (const { file, path, height, marks } of PICTURES) {
    const page = await browser.newPage({ viewport: { width: 1680, height }, colorScheme: 'light' });
    await page.goto(new URL(path, url).href);
    for (const [testId, count] of Object.entries(marks) as [string, number][]) {
      await page
        .getByTestId(testId)
        .nth(count - 1)
        .waitFor({ state: 'attached' });
    }
    await page.getByText('Loading').first().waitFor({ state: 'detached' });
    await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    await page.screenshot({ path: join(IMAGES, file) });
    console.log(`Wrote docs/images/${file}`);
    await page.close();
  }
  await takeOperatorPictures(browser, url, IMAGES);
}

try {
  await takePictures(process.argv[2]);
} catch (error) {
  console.error(`The pictures were not remade: ${(error as Error).message}`);
  process.exitCode = 1;
} finally {
  await cleanUp();
}
