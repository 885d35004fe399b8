// Command-line tools that join or copy files.
import path from 'node:path';
import { below, isFolder, step, when } from '../files.js';
import { type Context, filesOf, flagsOf, type Job, namesFolder, type Program, targetOf } from './job.js';

const isGlob = (word: string): boolean => /[*?{]/.test(word);

/** npm's shell reads `**` as `*`. */
const cat: Program = (context) => [
  { sources: flagsOf(context).words.map((word) => word.replaceAll('**', '*')), steps: [] },
];

const concat: Program = (context) => {
  const flags = flagsOf(context, 'o output');
  return [{ sources: filesOf(context, flags.words, '*'), steps: [], file: flags.get('o', 'output') }];
};

function baseOf(source: string): string {
  const parts = source.split('/');
  const at = parts.findIndex(isGlob);
  return parts.slice(0, at).join('/') || '.';
}

function copyInto(context: Context, source: string, folder: string, isDeep: boolean): Job {
  if (source.endsWith('/*') && isDeep) return { sources: [`${source}*/*`], steps: [], folder };
  if (isGlob(source) || !namesFolder(context, source))
    return { sources: [source], steps: when(isGlob(path.posix.dirname(source)), step('flatten')), folder };
  return { sources: [below(source, '**/*')], steps: [], folder: below(folder, path.posix.basename(source)) };
}

const cp: Program = (context) => {
  const flags = flagsOf(context);
  const [sources, target] = [flags.words.slice(0, -1), flags.words.at(-1)];
  const [first] = sources;
  if (!first || !target) return undefined;
  if (sources.length === 1 && !isGlob(first)) {
    if (!namesFolder(context, first) && !namesFolder(context, target)) return [{ sources, steps: [], file: target }];
    // A folder goes into a target that exists, and else becomes it. A target of the same name is left from an earlier run.
    const exists =
      target.endsWith('/') ||
      isFolder(context.project, below(context.command.cwd, target)) ||
      context.made.has(below(context.command.cwd, target));
    if (namesFolder(context, first) && (!exists || path.posix.basename(first) === path.posix.basename(target)))
      return [{ sources: [below(first, '**/*')], steps: [], folder: target }];
  }
  return sources.map((source) => copyInto(context, source, target, flags.has('r', 'R', 'a', 'recursive')));
};

const ncp: Program = (context) => {
  const [source, target] = flagsOf(context).words;
  if (!source || !target) return undefined;
  return [
    {
      sources: filesOf(context, [source], '**/*'),
      steps: [],
      ...(namesFolder(context, source) ? { folder: target } : { file: target }),
    },
  ];
};

const cpx: Program = (context) => {
  const { words } = flagsOf(context);
  return words.length > 1
    ? [{ sources: filesOf(context, words.slice(0, -1), '**/*'), steps: [], folder: words.at(-1) }]
    : undefined;
};

/** It keeps each file's whole path, but for the first `--up` folders. */
const copyfiles: Program = (context) => {
  const flags = flagsOf(context, 'u up e exclude');
  const up = Number(flags.get('u', 'up') ?? Number(context.command.program === 'copyup'));
  const excluded = flags.all('e', 'exclude').map((glob) => `!${glob}`);
  return flags.words.slice(0, -1).map((word) => {
    const source = path.posix.normalize(word);
    const base = baseOf(source).split('/').slice(0, up).join('/') || '.';
    const steps = when(flags.has('f', 'flat') || Number.isNaN(up), step('flatten'));
    return { sources: [source, ...excluded], steps, base, folder: flags.words.at(-1) };
  });
};

/** Images that were only optimized are copied. */
const optimizer: Program = (context) => {
  const flags = flagsOf(context, 'o out-dir output f folder i input p plugin config');
  const inputs = [...flags.all('f', 'folder', 'i', 'input'), ...flags.words];
  const target = flags.get('o', 'out-dir', 'output') ?? (inputs.length > 1 ? inputs.pop() : undefined);
  if (!target || context.command.args.some((arg) => /webp|avif/.test(arg))) return undefined;
  const { program } = context.command;
  const sources = filesOf(context, inputs, program === 'svgo' ? '*.svg' : '*');
  const isNested = sources.some((source) => isGlob(path.posix.dirname(source)));
  return [{ sources, steps: [step(program), ...when(isNested, step('flatten'))], ...targetOf(context, target) }];
};

export const COPY_PROGRAMS: Readonly<Record<string, Program>> = {
  imagemin: optimizer,
  svgo: optimizer,
  cat,
  type: cat,
  concat,
  'concat-cli': concat,
  cp,
  mv: cp,
  ncp,
  cpr: ncp,
  cpx,
  cpx2: cpx,
  cpy: cpx,
  copyfiles,
  copyup: copyfiles,
};
