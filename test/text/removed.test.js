import * as esbuild from 'esbuild';
import { sassPlugin } from 'rulebundle/esbuild';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const TAG = '/* #bundler remove */';
const removed = (text) => `${TAG} ${text} ${TAG}`;
const script = (name) => `var ${name} = 1; ${removed('var SECRET = "SECRET";')}\n`;
const rule = (name) => `.${name} { top: 0 } ${removed('.SECRET { top: 0 }')}\n`;
const mapOf = (source, content) => ({
  version: 3,
  sources: [source],
  sourcesContent: content && [content],
  names: ['SECRET'],
  mappings: 'AAAA',
});
const inline = (map) => `//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(map))}`;
const decoded = (text) => text + [...text.matchAll(/base64,([\w+/=]+)/g)].map(([, data]) => atob(data)).join('');

test.each([
  [true, false],
  ['inline', true],
])('removed text is in no output with sourcemap %s and minimize %s', async (sourcemap, minimize) => {
  const site = project({
    'js/a.js': script('classic'),
    'js/b.js': 'var b = 1;\n//# sourceMappingURL=b.js.map',
    'js/b.js.map': mapOf('../src/b.ts', script('embedded')),
    'js/c.js': `var c = 1;\n${inline(mapOf('../src/c.ts'))}`,
    'src/c.ts': script('named'),
    'js/d.js': script('d') + inline(mapOf('d.coffee', 'SECRET = "SECRET"')),
    'js/e.js': `var e = 1;\n${inline(mapOf('e.ts', `${TAG} SECRET`))}`,
    'ts/main.ts': `import { part } from './part'; f(part); ${script('entry')}`,
    'ts/part.ts': `export ${script('part')}`,
    'ts/global.ts': script('global'),
    'css/a.css': `@import "../src/b.css";\n${rule('sheet')}`,
    'src/b.css': rule('inlined'),
    'scss/main.scss': `@use "part"; @use "kit/k"; @use "made:up";\n${rule('main')}`,
    'scss/_part.scss': rule('partial'),
    'node_modules/kit/_k.scss': rule('package'),
    ...config({
      paths: ['js', 'css'],
      ts_in: ['ts/main.ts', 'ts/global.ts'],
      ts_out: 'out/ts',
      scss_in: ['scss/main.scss'],
      scss_out: 'out/css',
    }),
  });
  const importer = {
    canonicalize: (url) => (url === 'made:up' ? new URL(url) : null),
    load: () => ({ contents: rule('made'), syntax: 'scss' }),
  };
  await site.build({ sourcemap, minimize, sass: { importers: [importer] } });
  const all = decoded(Object.values(site.contents('out')).join('\n'));
  expect(all).not.toContain('SECRET');
  for (const kept of ['classic', 'embedded', 'named', 'part', 'global']) expect(all).toContain(`var ${kept} = 1; \\n`);
  for (const kept of ['inlined', 'partial', 'package']) expect(all).toContain(`.${kept} { top: 0 } \\n`);
});

test('sassPlugin() drops removed text from Sass, CSS and their maps', async () => {
  const site = project({
    'a.js': 'import "./a.scss"; import "./b.css";',
    'a.scss': `@use "p";\n${rule('a')}`,
    '_p.scss': rule('p'),
    'b.css': rule('b'),
  });
  await esbuild.build({
    absWorkingDir: site.root,
    entryPoints: ['a.js'],
    bundle: true,
    outdir: 'out',
    sourcemap: true,
    plugins: [sassPlugin()],
  });
  expect(site.read('out/a.css')).toMatch(/\.p[^]*\.a[^]*\.b/);
  expect(JSON.stringify(site.contents('out'))).not.toContain('SECRET');
});

test.each(['typescript', 'typescript=typescript5'])('declarations from %s lack removed text', async (typescript) => {
  const site = project(
    {
      'ts/main.ts': `import { keys } from '@/keys'; import { kit } from 'kit';\nexport const all = { keys, kit };\n${removed('export const SECRET = 1;')}`,
      'ts/keys.ts': `export const keys = { open: 1, ${removed('SECRET: "SECRET"')} } as const;`,
      'node_modules/kit/index.js': 'export const kit = true;',
      'node_modules/kit/index.d.ts': 'export const kit: boolean;',
      'tsconfig.json': {
        compilerOptions: { declaration: true, outDir: 'out/types', paths: { '@/*': ['./ts/*'] } },
        include: ['ts'],
      },
      ...config({ paths: [], ts_in: ['ts/main.ts'] }, { tsconfig: '.', typecheck: true }),
    },
    [typescript],
  );
  await site.build();
  expect(site.read('out/types/main.d.ts')).toMatch(/open: 1[^]*kit: boolean/);
  expect(JSON.stringify(site.contents('out'))).not.toContain('SECRET');

  site.write({ 'ts/keys.ts': `export const keys: number = ''; ${removed('const no: 1 = "SECRET";')}` });
  const errors = await site.errors();
  expect(errors).toHaveLength(2);
  expect(JSON.stringify(errors)).not.toContain('SECRET');
});

test('the frame of an error shows no removed text', async () => {
  const site = project({
    'a.js': `${removed('SECRET')} var = ;`,
    'b.ts': `export {}; ${removed('SECRET')} import './gone';`,
    'c.ts': `${removed('SECRET')} var = ;`,
    'd.scss': `${removed('SECRET')} a { b: $gone }`,
    'e.js': `${TAG} var SECRET;`,
    ...config({ paths: ['a.js', 'b.ts', 'c.ts', 'd.scss', 'e.js'] }),
  });
  const errors = await site.errors();
  expect(new Set(errors.filter(({ lineText }) => lineText).map(({ file }) => file)).size).toBe(5);
  expect(JSON.stringify(errors)).not.toContain('SECRET');
});
