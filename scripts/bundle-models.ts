import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const MODELS = join(import.meta.dirname, '../packages/models');
const ENTRY = join(MODELS, 'src/index.ts');
const OUT = join(MODELS, 'out');

await rm(OUT, { recursive: true, force: true });
await build({
  entryPoints: [ENTRY],
  outdir: OUT,
  bundle: true,
  format: 'esm',
  target: 'es2023',
  external: ['zod'],
  logLevel: 'warning',
});

// The settings' types are inferred by zod, which is why the package depends on it.
const types = await rollup({
  input: ENTRY,
  external: ['zod'],
  plugins: [dts({ respectExternal: true, tsconfig: join(MODELS, 'tsconfig.json') })],
});
await types.write({ file: join(OUT, 'index.d.ts') });
await types.close();
