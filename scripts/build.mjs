// Builds dist/: the entry points with shared chunks, the JSON Schema and the type declarations.
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { toJsonSchema } from '@valibot/to-json-schema';
import { build } from 'esbuild';

process.chdir(path.join(import.meta.dirname, '..'));
const common = { bundle: true, format: 'esm', platform: 'node', target: 'node20.19', packages: 'external' };

// Caches that other code has written must not be used, whatever its version number says.
const sources = fs.readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
const sourceHash = hash(
  'sha1',
  sources
    .toSorted((a, b) => a.localeCompare(b, 'en'))
    .map((name) => fs.readFileSync(path.join('src', name)))
    .join('\0'),
);

fs.rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: {
    index: 'src/index.ts',
    esbuild: 'src/esbuild/index.ts',
    vite: 'src/vite/index.ts',
    cli: 'src/cli/index.ts',
    'inspector-thread': 'src/shared/scripts/analysis/inspector-thread.ts',
    'deep-process': 'src/shared/text/deep-process.ts',
    'sandbox-process': 'src/migrate/sandbox/child/process.ts',
  },
  define: { SOURCE_HASH: JSON.stringify(sourceHash) },
  splitting: true,
  outdir: 'dist',
});

// The path of the esbuild plugin's entry points.
fs.writeFileSync('dist/slot', '');

// What the page of `explain --html` holds inline.
await build({
  entryPoints: ['src/cli/explain/page/main.ts', 'src/cli/explain/page/style.css'],
  entryNames: 'picture',
  bundle: true,
  minify: true,
  target: 'es2022',
  banner: { js: `/*! Includes d3-hierarchy.\n${fs.readFileSync('node_modules/d3-hierarchy/LICENSE', 'utf8')}*/` },
  outdir: 'dist',
});

await build({ ...common, entryPoints: ['src/shared/config/schema.ts'], outfile: 'dist/schema.mjs' });
const { configSchema } = await import(pathToFileURL('dist/schema.mjs').href);
fs.rmSync('dist/schema.mjs');
const schema = toJsonSchema(configSchema, {
  typeMode: 'input',
  // Values that only plugin options can hold, such as functions, have no JSON form.
  overrideSchema: ({ valibotSchema }) => (valibotSchema.type === 'custom' ? { type: 'string' } : undefined),
});
fs.writeFileSync('dist/schema.json', `${JSON.stringify({ title: 'bundler.config.json', ...schema }, null, 2)}\n`);

const typescript = path.dirname(createRequire(import.meta.url).resolve('typescript/package.json'));
execFileSync(process.execPath, [path.join(typescript, 'bin/tsc'), '--noCheck'], { stdio: 'inherit' });
