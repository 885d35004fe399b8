import path from 'node:path';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const conflict = (ours, theirs = ours) => `<<<<<<< HEAD\n${ours}\n=======\n${theirs}\n>>>>>>> topic\n`;
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 12345\n`;
const placesOf = (diagnostics, cause) =>
  diagnostics
    .map(({ file, line, message }) => `${path.basename(file)}:${line}${message.includes(cause) ? '' : ` ${message}`}`)
    .toSorted();

test('a merge conflict is named in every kind of source', async () => {
  const broken = {
    'a.js': `f()\n${conflict('g()')}`,
    'b.js': `var o = {\r\n${conflict('a: 1,').replaceAll('\n', '\r\n')}};`,
    'c.ts': `let a: number;\n${conflict('a = 1;')}`,
    'd.css': `a {\n${conflict('top: 0;')}}`,
    'e.scss': `a { top: 0 }\n${conflict('b { top: 0 }')}`,
    'f.sass': `// note\n${conflict('b\n  top: 0')}`,
  };
  const importers = {
    'g.css': '@import "h.css";',
    'i.scss': '@use "j";',
    'k.ts': 'import "./l";',
    'm.ts': 'import n from "./n.json"; f(n);',
  };
  const site = project({
    ...broken,
    ...importers,
    'h.css': `\n${conflict('')}`,
    '_j.scss': `\n${conflict('')}`,
    'l.tsx': `export const a = <p>\n${conflict('text')}</p>;`,
    'n.json': `{\n${conflict('"a": 1')}}`,
    ...config({ paths: Object.keys({ ...broken, ...importers }) }),
  });
  const expected = [...Object.keys(broken), 'h.css', '_j.scss', 'l.tsx', 'n.json'].map((name) => `${name}:2`);
  expect(placesOf(await site.errors(), 'merge conflict')).toEqual(expected.toSorted());

  site.write({ 'bundler.config.json': `{\n${conflict('"watch": []')}}` });
  expect(placesOf(await site.errors(), 'merge conflict')).toEqual(['bundler.config.json:2']);
});

test('markers and tags in strings, templates and comments are ordinary text', async () => {
  const site = project({
    'a.js': `var a = \`\n${conflict('x')}\`;\n/*\n${conflict('x')}*/ f("<%= a %>", "<?php ?>", "{{ a }}");`,
    'b.css': `/*\n${conflict('x')}*/ a { content: "\\\n=======\\\n" }`,
    'c.scss': `/*\nTitle\n=======\n*/ a { top: 0 }`,
    ...config({ paths: ['a.js', 'b.css', 'c.scss'] }),
  });
  expect((await site.build()).warnings).toEqual([]);
});

test('a Git LFS pointer is a warning as an asset, and an error as a source', async () => {
  const site = project({
    'a.css': '@font-face {\n src: url(f.woff2) }',
    'f.woff2': POINTER,
    ...config({ paths: ['a.css'] }),
  });
  expect(placesOf((await site.build()).warnings, 'f.woff2 is a Git LFS pointer')).toEqual(['a.css:2']);
  const sources = ['a.css', 'b.js', 'c.scss', 'd.ts'];
  site.write({ ...Object.fromEntries(sources.map((name) => [name, POINTER])), ...config({ paths: sources }) });
  expect(placesOf(await site.errors(), 'Git LFS pointer')).toEqual(sources.map((name) => `${name}:1`));
});

test('a server template tag in a script is named, in a classic script and in a module', async () => {
  const lines = [
    '<?php echo "x"; ?>',
    'var a = <?php echo $a ?>;',
    'var a = <?= $a ?>;',
    "var a = '<?php echo url('home') ?>';",
    '<?php\n$a = 1;\n?>',
    'var a = <%= @a.to_json %>;',
    '<% if x %>\nf();\n<% end %>',
    'var a = ${user.id};',
    'f(${a});',
    'var a = #{bean.id};',
    'var a = <c:out value="${x}"/>;',
    '<jsp:include page="a.js"/>',
    'var a = "<c:url value="/x"/>";',
    'var a = @Model.Id;',
    'var a = @Model.Id\nf();',
    'f(@Html.Raw(Json.Encode(Model)));',
    '@if (Model.A) { f(); }',
    '@{ var a = 1; }',
    'var a = "@Url.Action("Index")";',
    'var a = {{ a|safe }};',
    'f({{ a }});',
    '{% if a %}f();{% endif %}',
    'var a = {% url "a" %};',
  ];
  const files = lines.flatMap((line, index) => [
    [`a${index}.js`, `f();\n${line}`],
    [`b${index}.ts`, `export {};\n${line}`],
  ]);
  const site = project({ ...Object.fromEntries(files), ...config({ paths: files.map(([name]) => name) }) });
  expect(placesOf(await site.errors(), 'server template tag')).toEqual(files.map(([name]) => `${name}:2`).toSorted());
});

test.each(['f("<%= a %>", 1 +);', 'f(`${a b}`);', 'f(`${}`);', 'var s = Hello ${name};', 'f(`${a}` 1);'])(
  'the mistake in %s is not blamed on a tag',
  async (code) => {
    const site = project({ 'a.js': code, ...config({ paths: ['a.js'] }) });
    expect((await site.errors())[0].message).toMatch(/^Syntax error/);
  },
);

test.each(['dist\\new', 'js\\app', 'src\\utils', '.\\build', 'dist\\', '\\tools', 'a\\u0000'])(
  'the single backslash in "%s" is named',
  async (text) => {
    for (const [before, after] of [
      ['"paths": ["a.js"], "out": ', ' '],
      ['"paths": [', '], "out": "out"'],
    ]) {
      const site = project({ 'a.js': '', 'bundler.config.json': `{ "watch": [{\n${before}"${text}"${after}}] }` });
      expect(await site.errors()).toMatchObject([
        {
          message: expect.stringContaining('single backslash'),
          line: 2,
          column: before.length + 2 + text.indexOf('\\'),
        },
      ]);
    }
  },
);

test('doubled backslashes, and white space around a path, are fine', async () => {
  const site = project({
    'js/a.js': '',
    ...config({ paths: ['js\\a.js\n'], out: 'dist\\new' }),
  });
  expect((await site.build()).warnings).toEqual([]);
  expect(site.has('dist/new/bundle.js')).toBe(true);
});

test('a syntax error is shown where the parser stopped, and a bracket only if it is never closed', async () => {
  const files = {
    'call.js': 'f(\n1,\n2 3\n);',
    'list.ts': 'export const a = [\n1,\n2 3\n];',
    'object.js': 'x = {\na: 1\nb: 2\n};',
    'open.js': 'f();\n\nfunction g() {\nh();\n',
    'twice.js': 'let a;\n\nlet a;',
  };
  const site = project({ ...files, ...config({ paths: Object.keys(files) }) });
  expect(placesOf(await site.errors(), 'Syntax error')).toEqual(Object.keys(files).map((name) => `${name}:3`));
});

test.each([false, true])('an invalid regular expression in a chain has its place, minimized: %s', async (minimize) => {
  const site = project({
    'm.js': 'import "./a.ts"',
    'a.ts': 'export {};\nself.r = /(/;',
    ...config({ js_in: ['m.js'], minimize }),
  });
  expect(placesOf(await site.errors(), 'Invalid regular expression')).toEqual(['a.ts:2']);
});
