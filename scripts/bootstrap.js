// The entry of `npm start` and `npm test`. It runs before anything is installed, and perhaps on a
// Node that is too old, so it keeps to old syntax until it has checked the version.
import { readFileSync } from 'fs';

const manifest = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const oldest = manifest.engines.node.replace('>=', '');

if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
  console.error(
    `grindtwin needs Node.js ${oldest} or newer, and this is ${process.versions.node}.`,
  );
  console.error('Install a current one from https://nodejs.org, and try again.');
  process.exitCode = 1;
} else {
  void import('./launch.js');
}
