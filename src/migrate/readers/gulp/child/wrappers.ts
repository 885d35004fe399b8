// Plugins that run other plugins, write by themselves, or need a look at the files.
import fs from 'node:fs';
import path from 'node:path';
import type { AnyNode } from 'acorn';
import { isString } from '../../../../shared/base/guards.js';
import { acorn } from '../../../../shared/base/libraries.js';
import { recordOf } from '../../../plugins/arguments.js';
import { nodesIn } from '../../../sandbox/nodes.js';
import { standIn, toJson } from '../../../sandbox/child/stand-in.js';
import { textIn } from './entries.js';
import { type File, fromRoot, pathOf } from './files.js';
import { type Action, chain, Flow, flowing, keep, merge, pass, steps } from './flow.js';
import type { Streams } from './streams.js';

/** What plugins do to the bundles of HTML blocks. Joining and naming is the blocks' own job. */
function onBundles(plugins: readonly unknown[], glob: string): Action {
  const { action } = chain(plugins.filter((each) => !isString(each)));
  return (state) => action(state, [glob]);
}

function definesModule(node: AnyNode): boolean {
  if (node.type !== 'CallExpression' || node.arguments.length < 2 || node.callee.type !== 'MemberExpression')
    return false;
  return node.callee.property.type === 'Identifier' && node.callee.property.name === 'module';
}

export function provideWrappers({ box, write }: Streams): void {
  box.give(
    'gulp-cache',
    Object.assign((plugin: unknown) => Flow.of(plugin), { clearAll: standIn('gulp-cache'), clear: flowing(pass) }),
  );

  box.give('gulp-usemin', (given: unknown) => {
    const lists = Object.entries(recordOf(given)).filter(
      ([key, value]) => Array.isArray(value) && !/path|^inline|Attributes$/.test(key),
    );
    const inner = lists.map(([key, plugins]) =>
      onBundles([plugins].flat(), /css|style/i.test(key) ? '*.css' : /html/.test(key) ? '*.html' : '*.js'),
    );
    return chain([steps({ plugin: 'gulp-usemin', args: [toJson(given)] }), ...inner].map((action) => new Flow(action)));
  });
  const useref = (given: unknown, ...plugins: unknown[]): Flow =>
    chain([
      new Flow(steps({ plugin: 'gulp-useref', args: [toJson(given)] })),
      new Flow(onBundles(plugins, '*.{js,css}')),
    ]);
  // Before version 3, the bundles had a stream of their own until `restore`.
  const assets = (...args: unknown[]): Flow =>
    Object.assign(useref(args[0], ...args.slice(1)), { restore: flowing(pass) });
  box.give('gulp-useref', Object.assign(useref, { assets, restore: flowing(pass) }));

  box.give(
    'gulp-minify',
    (given: unknown) =>
      new Flow((state, only) => {
        const { noSource, ext } = recordOf(given);
        const small = steps({ plugin: 'gulp-minify', args: [toJson(given)] })(state, only);
        const ending = recordOf(ext).src;
        const source = steps(...(isString(ending) ? [{ plugin: 'rename', args: [{ extname: ending }] }] : []))(
          keep(['*.js'])(state),
        );
        return noSource || only ? small : merge([source, small]);
      }),
  );

  box.give(
    'gulp-copy',
    (folder: unknown, given: unknown) =>
      new Flow((state) => {
        const { prefix = 0 } = recordOf(given);
        const names = state.files.map((file) => [
          file.relative,
          pathOf(file).split('/').slice(Number(prefix)).join('/'),
        ]);
        write(
          steps({ plugin: 'rename', args: [{ names: Object.fromEntries(names) }] })(state),
          fromRoot(String(folder)),
        );
        return state;
      }),
  );

  // Compass writes its stylesheets by itself, whether or not the stream goes on.
  box.give(
    'gulp-compass',
    (given: unknown) =>
      new Flow((before) => {
        const { project, css, sass, import_path: importPath, style } = recordOf(given);
        const folder = (name: unknown, usual: string): string =>
          fromRoot(textIn(project) ?? '.', textIn(name) ?? usual);
        const base = folder(sass, 'sass');
        const compile = steps({ plugin: 'gulp-compass', args: [toJson({ style, importPath })] });
        const isBelow = before.steps.length === 0 && before.files.every((file) => pathOf(file).startsWith(`${base}/`));
        const state = compile(
          isBelow
            ? {
                ...before,
                base,
                files: before.files.map((file) => ({ ...file, base, relative: pathOf(file).slice(base.length + 1) })),
              }
            : before,
        );
        if (css) write(state, folder(css, 'css'));
        return state;
      }),
  );

  // A few more files than the plugin lists, since it leaves out those that have a minimized twin.
  box.give('gulp-npm-dist', () =>
    Object.keys(recordOf(recordOf(box.require(path.resolve('package.json'))).dependencies)).map((name) =>
      fs.existsSync(`node_modules/${name}/dist`) ? `node_modules/${name}/dist/**/*` : `node_modules/${name}/**/*`,
    ),
  );

  const definesModules = ({ from }: File): boolean => {
    try {
      const text = fs.readFileSync(path.join(box.root, from[0] ?? ''), 'utf8');
      return [...nodesIn(acorn().parse(text, { ecmaVersion: 'latest' }))].some(definesModule);
    } catch {
      // Not on disk, or not plain JavaScript.
      return false;
    }
  };
  // AngularJS needs only that a module is made before it is added to.
  box.give(
    'gulp-angular-filesort',
    () =>
      new Flow((state) =>
        steps({ plugin: 'order', args: [state.files.filter(definesModules).map((file) => file.relative)] })(state),
      ),
  );
}
