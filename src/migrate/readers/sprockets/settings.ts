// What a Rails or Rack site's Ruby files and manifest.js say about its assets.
import path from 'node:path';
import type { Note } from '../../description.js';
import type { Project } from '../../project.js';
import { siteFiles } from '../../site-files.js';
import { below, isFolder, textOf } from '../files.js';

export interface Settings {
  readonly loadPaths: readonly string[];
  /** The files that are compiled by themselves, by their names below `out`. */
  readonly entries: ReadonlyMap<string, string>;
  readonly out: string;
  readonly minimizes: { readonly js: boolean; readonly css: boolean };
}

const RUBY =
  /^(?:Rakefile|config\.ru|[\w-]+\.rb|config\/(?:application|environments\/production|initializers\/[^/]+)\.rb)$/;
const SOURCE = /\.(?:js|css|s[ac]ss|less|coffee|es6)(?:\.erb)?$/;
const MANIFEST = 'app/assets/config/manifest.js';

export function rubyOf(project: Project): string {
  const texts = siteFiles(project).flatMap((file) => (RUBY.test(file) ? textOf(project, file) : []));
  return texts.join('\n').replaceAll(/^\s*#.*/gm, '');
}

/** `a/b.css.scss` is known as `a/b.css`. Other files keep their names. */
export function logicalName(name: string): string {
  const type = /\.(?:css|s[ac]ss|less)(?:\.erb)?$/.test(name) ? 'css' : 'js';
  return SOURCE.test(name) ? `${name.replace(SOURCE, '').replace(/\.(?:js|css)$/, '')}.${type}` : name;
}

export function isSheet(file: string): boolean {
  return logicalName(file).endsWith('.css');
}

function wordsIn(ruby: string): string[] {
  return [...ruby.matchAll(/%w[[({]([^\])}]*)|["']([^"'\n]*)["']/gi)].flatMap(
    ([, list, text = '']) => list?.trim().split(/\s+/) ?? text,
  );
}

function loadPathsOf(project: Project, ruby: string): string[] {
  const usual = ['app', 'lib', 'vendor'].flatMap((top) =>
    siteFiles(project).flatMap((file) => new RegExp(`^${top}/assets/[^/]+(?=/)`).exec(file)?.[0] ?? []),
  );
  const added = [...ruby.matchAll(/(?:assets\.paths\s*(?:<<|\+=|\.push|\.unshift)|(?:ap|pre)pend_path)(.*)/g)]
    .map(([, rest = '']) =>
      below(
        '.',
        wordsIn(rest)
          .join('/')
          .replace(/^#\{.*?\}/, ''),
      ),
    )
    .filter((folder) => folder !== '.' && folder !== 'node_modules' && isFolder(project, folder));
  return [...new Set([...usual, ...added])].filter((folder) => folder !== path.posix.dirname(MANIFEST));
}

function linkedIn(project: Project, known: ReadonlyMap<string, string>): string[] {
  const links = textOf(project, MANIFEST).matchAll(
    /^\s*\/\/\s*=\s*link(_tree|_directory)?\s+["']?([^\s"']+)["']?[ \t]*(\S*)/gm,
  );
  return [...links].flatMap(([, kind, name = '', type = '']) => {
    if (!kind && !name.startsWith('.')) return name;
    const target = below(path.posix.dirname(MANIFEST), name);
    const isLinked = (file: string): boolean =>
      kind === '_tree'
        ? file.startsWith(`${target}/`)
        : kind
          ? path.posix.dirname(file) === target
          : logicalName(file) === logicalName(target);
    const ending = type.replace(/.*\//, '').replace('javascript', 'js');
    return [...known].flatMap(([logical, file]) => (isLinked(file) && logical.endsWith(ending) ? logical : []));
  });
}

function precompiledIn(ruby: string, notes: Note[]): string[] {
  const lists = ruby.matchAll(
    /assets\.precompile\s*(?:\+?=|<<|\.push|\.concat)\s*(%w\([^)]*\)|(?:%w)?\[[^\]]*\]|.*)/gi,
  );
  return [...lists].flatMap(([, list = '']) => {
    if (wordsIn(list).length > 0 && !/#\{|\bDir\b/.test(list)) return wordsIn(list);
    notes.push({
      kind: 'doubt',
      text: `Code chooses more files to precompile, which may be missing here: ${list.trim()}`,
    });
    return [];
  });
}

export function settingsOf(
  project: Project,
  ruby: string,
  gems: ReadonlyMap<string, unknown>,
  notes: Note[],
): Settings {
  const loadPaths = loadPathsOf(project, ruby);
  const known = new Map<string, string>();
  for (const folder of loadPaths.toReversed())
    for (const file of siteFiles(project).filter((each) => each.startsWith(`${folder}/`) && SOURCE.test(each)))
      known.set(logicalName(file.slice(folder.length + 1)).replace(/\/index(?=\.\w+$)/, ''), file);
  // Without Rails, a task or a server names the files itself.
  const named = gems.has('rails') || /\bRails\b/.test(ruby) ? [] : wordsIn(ruby).filter((name) => known.has(name));
  const entries = new Map<string, string>();
  for (const name of [
    'application.js',
    'application.css',
    ...linkedIn(project, known),
    ...precompiledIn(ruby, notes),
    ...named,
  ].map(logicalName)) {
    const pattern = new RegExp(`^${name.replaceAll(/[^\w/*-]/g, '\\$&').replaceAll(/\*+/g, '.*')}$`);
    const matches = [...known].filter(
      ([logical]) => pattern.test(logical) && !path.posix.basename(logical).startsWith('_'),
    );
    for (const [logical, file] of matches) entries.set(logical, file);
    if (matches.length === 0 && /^(?!application\.)[^*]*\.(?:js|css)$/.test(name) && !known.has(name))
      notes.push({
        kind: 'doubt',
        text: `${name} is precompiled, but is not among the project's assets. It may be a gem's.`,
      });
  }
  const prefix = /assets\.prefix\s*=\s*["']([^"']+)/.exec(ruby)?.[1] ?? 'assets';
  const compressor = (type: string): boolean | undefined => {
    const value = new RegExp(String.raw`${type}_compressor\s*=\s*(\S+)`).exec(ruby)?.[1];
    return value === undefined ? /assets\.compress\s*=\s*true/.test(ruby) || undefined : !/^(?:nil|false)$/.test(value);
  };
  const css = compressor('css') ?? (gems.has('sass-rails') || gems.has('sassc-rails'));
  return { loadPaths, entries, out: below('public', prefix), minimizes: { js: compressor('js') ?? false, css } };
}
