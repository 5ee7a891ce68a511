import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { installTarball, PROJECT_ROOT } from '../rig';
import { Child } from '../rig/child';

const PROGRAM = `
import { grinding, machineSettingsSchema, metrology, PartMemory, planner, Twin } from 'grindtwin/models';

const settings = machineSettingsSchema.parse({});
const twin = new Twin(settings);
twin.step(1, { kind: 'part', ts: 1e12, fields: { height_dev_um: 1 } }, new PartMemory(settings).find);
const runoutUm: number = metrology.faceForm({ radius_mm: 10, z_um: [2, 0, -1, 0] }, 20).runoutUm;
// @ts-expect-error The types are real ones, and not any.
settings.no_such_setting;
const cut: planner.CuttingResult = planner.cutting({ friction_angle_deg: 10 });
// @ts-expect-error So are those of the tools.
const position: planner.PolygonInput['tool_position'] = 'above';
const [, y] = grinding.transformPoint(grinding.translation('y', 2), [0, 5, 0]);
console.log(JSON.stringify([twin.view().parts.gauged, runoutUm, grinding.jobOf({}).diameter_mm, cut.shear_angle_deg, y]));
`;

test('a project that installs the tarball can compile and run against grindtwin/models', async () => {
  const { folder: cwd } = await installTarball();
  writeFileSync(join(cwd, 'program.mts'), PROGRAM);
  const node = (...args: string[]) => new Child(process.execPath, args, { cwd }).ended;

  const tsc = join(PROJECT_ROOT, 'node_modules/typescript/bin/tsc');
  expect(
    await node(tsc, '--strict', '--skipDefaultLibCheck', '--module', 'nodenext', 'program.mts'),
  ).toMatchObject({
    code: 0,
    stdout: '',
  });
  expect(await node('program.mjs')).toMatchObject({ stdout: '[1,3,20,35,7]\n', stderr: '' });
});
