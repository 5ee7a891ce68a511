import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../rig';

/** Six hours, long ago, of a machine whose parts follow one temperature. */
export function writeThermalLog(): string {
  const rows = Array.from({ length: 360 }, (_, minute) => {
    const warmth = 1 - Math.exp(-minute / 90);
    const ts = new Date(Date.UTC(2021, 4, 3, 6, minute)).toISOString();
    return [
      ts,
      (20 + 4 * warmth).toFixed(2),
      `P${minute}`,
      (9 * warmth + Math.sin(minute) / 3).toFixed(2),
    ].join(',');
  });
  const path = join(tempFolder(), 'thermal.csv');
  writeFileSync(path, ['ts,t1_temp_c,part_id,height_dev_um', ...rows].join('\n'));
  return path;
}
