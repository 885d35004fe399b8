// The tasks around AngularJS templates and usemin's blocks.
import path from 'node:path';
import type { Pipeline, Step } from '../../description.js';
import { isPlain } from './config.js';
import { expand, firstText, type Mapping, textsIn } from './files.js';
import { copies, minimizes } from './meanings.js';
import { fromRoot, type Work } from './pipelines.js';
import type { Run } from './tasks.js';

export function templatesOf({ name, options, task }: Run, mapping: Mapping, root: string): Work {
  const isNg = task === 'ngtemplates';
  const cwd = firstText(mapping.cwd) ?? '.';
  const dest = fromRoot(root, firstText(mapping.dest) ?? 'templates.js');
  const target = name.split(':')[1];
  const settings = {
    module: firstText(options.module) ?? (isNg ? target : `templates-${target}`),
    root: firstText(options.prefix)?.replace(/(?<=[^/])$/, '/'),
    standalone: !isNg || Boolean(options.standalone),
  };
  const sources = textsIn(mapping.src).map((pattern) => fromRoot(root, pattern, cwd));
  const pipeline: Pipeline = {
    name: `grunt task "${name}"`,
    sources,
    order: 'locale',
    base: fromRoot(root, isNg ? cwd : (firstText(options.base) ?? 'src')),
    steps: [{ plugin: 'angular-templatecache', args: [path.posix.basename(dest), settings] }],
    out: path.posix.dirname(dest),
  };
  // With `append`, they end a script that an earlier task wrote.
  const { out: _, ...stream } = pipeline;
  const appended = {
    ...pipeline,
    sources: [dest, stream],
    steps: [{ plugin: 'concat', args: [path.posix.basename(dest)] }],
  };
  return { pipelines: [options.append ? appended : pipeline], pairs: [{ src: sources, dest }] };
}

export const isRev = ({ task }: Run): boolean => task === 'filerev' || task === 'rev';

/** The blocks of the pages that `useminPrepare` names, with what the other tasks of the build do to them. */
export function blocksOf(prepare: Run, runs: readonly Run[], root: string): Pipeline[] {
  const { options, data } = prepare;
  const patterns = textsIn(isPlain(data) ? prepare.mappings.map(({ src }) => src) : data);
  const pages = expand(patterns, { filter: 'isFile' });
  const out = fromRoot(root, firstText(options.dest) ?? 'dist');
  const later = runs.filter((run) => !copies(run));
  const has = (task: RegExp): boolean => later.some((run) => task.test(run.task));
  const minimizer = (task: RegExp, only: string): Step[] => {
    const run = later.find((each) => task.test(each.task));
    const mangle = run?.options.mangle === false ? [{ mangle: false }] : [];
    return run && minimizes(run) ? [{ plugin: 'minify', args: mangle, only: [only] }] : [];
  };
  const steps: Step[] = [
    {
      plugin: 'useref',
      args: [options.root ? { searchPath: textsIn(options.root).map((each) => fromRoot(root, each)) } : {}],
    },
    ...(has(/^ng(?:Annotate|min)$/) ? [{ plugin: 'ng-annotate', only: ['*.js'] }] : []),
    ...minimizer(/^(?:uglify|terser)$/, '*.js'),
    ...minimizer(/^cssmin$/, '*.css'),
    ...(later.some(isRev) ? [{ plugin: 'rev', only: ['*.js', '*.css'] }] : []),
  ];
  const sources = pages.map((page) => fromRoot(root, page));
  const base = sources.map((page) => path.posix.dirname(page)).toSorted((a, b) => a.length - b.length)[0];
  return base ? [{ name: `grunt task "${prepare.name}"`, sources, base, steps, out }] : [];
}
