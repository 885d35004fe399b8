// Looks at a project for the scripts and stylesheets that it uses.
import path from 'node:path';
import {
  ancestors,
  decodePath,
  inPackage,
  isInside,
  relativePosix,
  withoutExtension,
} from '../../shared/base/paths.js';
import { isStyleKind, kindOf, typeOf } from '../../shared/plan/kinds.js';
import { decode } from '../../shared/disk/decode.js';
import { isHidden, walk } from '../../shared/disk/glob.js';
import { tagsIn } from '../../shared/text/html.js';
import type { Reader } from '../../shared/disk/reader.js';
import { readTasks } from './tasks.js';

const PAGE = /\.(?:html?|php|erb|haml|cshtml|aspx|master|twig|njk|hbs|ejs|jinja2?|liquid)$/i;
const NOT_THE_SITE = /^(?:dist|build|coverage|tests?|specs?|__tests__|cypress|e2e|docs?|tmp|bin|obj|venv)$/;
const TOOL =
  /(?:^|\/)(?:gulpfile|gruntfile|webpack\.mix|karma\.conf)[^/]*$|\.(?:config|test|spec|d)\.[cm]?[jt]sx?$|^(?:build|esbuild|server)\.[cm]?[jt]s$/i;
const BUILD_FOLDER = /(?:^|\/)(?:dist|build)\//;
/** A library brings its own build folder, and sources that are not the site's. */
const LIBRARY = /(?:^|\/)(?:node_modules|bower_components|vendor|libs?)\//;
const MAX_DEPTH = 8;

/** All paths start at the project's folder. */
export interface Survey {
  /** Paths and globs in the order that a page or a task file gives them. */
  readonly listed: readonly string[];
  readonly excluded: readonly string[];
  /** The files that gave that order. */
  readonly origins: readonly string[];
  /** Scripts and stylesheets whose order nothing tells, shallow and main-looking ones first. */
  readonly files: readonly string[];
}

export function survey(reader: Reader, root: string): Survey {
  const enter = (folder: string, name: string): boolean =>
    !isHidden(name) &&
    (!NOT_THE_SITE.test(name) || (BUILD_FOLDER.test(`${name}/`) && LIBRARY.test(relativePosix(root, folder))));
  const all = [...walk(reader, root, { depth: MAX_DEPTH, enter })]
    .map(({ relative }) => relative)
    .filter((name) => !isHidden(path.posix.basename(name)));
  const rank = (name: string): number =>
    name.split('/').length * 2 - Number(/(?:^|\/)(?:main|index|app|style|styles|site)\.\w+$/.test(name));
  const sorted = all.toSorted((a, b) => rank(a) - rank(b));
  const tasks = readTasks(reader, root);
  const loadable = sorted.filter((name) => kindOf(name) && !TOOL.test(name));
  const files = loadable.filter((name) => !BUILD_FOLDER.test(name));
  const [page] = sorted
    .filter((name) => PAGE.test(name))
    .slice(0, 200)
    .map((name) => ({ name, files: listedIn(reader, root, name, loadable) }))
    .filter((each) => each.files.length > 0)
    .toSorted((a, b) => b.files.length - a.files.length);
  const isMade = (name: string): boolean =>
    tasks !== undefined && tasks.made.has(path.posix.basename(name)) && !tasks.sources.includes(name);
  const isBuilt = (name: string): boolean => inOwnBuildFolder(name) || (isMade(name) && !inPackage(name));

  // Stylesheets and scripts are decided apart. A page that loads what an old tool made does not tell its sources.
  const sides = [true, false].map((isStyle): Pick<Survey, 'listed' | 'origins'> & Partial<Survey> => {
    const isOfSide = (name: string): boolean => isStyleKind(kindOf(name) ?? 'script') === isStyle;
    const onPage = page?.files.filter(isOfSide) ?? [];
    const inTasks = tasks?.sources.filter(isOfSide) ?? [];
    const own = onPage.filter((name) => !isBuilt(name));
    const fromPage = { listed: own, origins: page && own.length > 0 ? [page.name] : [] };
    if (page && own.length === onPage.length && (own.length > 0 || inTasks.length === 0)) return fromPage;
    if (!tasks || inTasks.length === 0) return { ...fromPage, files: files.filter(isOfSide) };
    // The tasks' files take the place of what they made.
    const listed = onPage.length > 0 ? onPage.flatMap((name) => (isBuilt(name) ? inTasks : name)) : inTasks;
    return { listed, origins: [tasks.name], excluded: tasks.excluded.filter(isOfSide) };
  });
  return {
    listed: [...new Set(sides.flatMap(({ listed }) => listed))],
    excluded: sides.flatMap(({ excluded = [] }) => excluded),
    origins: [...new Set(sides.flatMap(({ origins }) => origins))],
    files: sides.flatMap((side) => side.files ?? []),
  };
}

function inOwnBuildFolder(name: string): boolean {
  const at = name.search(BUILD_FOLDER);
  return at !== -1 && !LIBRARY.test(name.slice(0, at + 1));
}

function listedIn(reader: Reader, root: string, page: string, files: readonly string[]): string[] {
  const file = path.join(root, page);
  const folders = ancestors(path.dirname(file)).filter((folder) => isInside(root, folder));
  let html: string;
  try {
    html = decode(reader, file);
  } catch {
    return [];
  }
  // A sheet for print only would apply everywhere once it is in the bundle.
  const tags = tagsIn(html).filter(
    ({ kind, attributes }) =>
      kind === 'script' || (kind === 'stylesheet' && /^(?:all|screen)?$/i.test(attributes.get('media') ?? '')),
  );
  const found = tags.flatMap(({ url }) => {
    if (/^(?:[a-z]+:)?\/\//i.test(url)) return [];
    // Templates put code around the path.
    const written = decodePath(
      /^[^<{]*$/.test(url) ? url.replace(/[?#].*/s, '') : (/[\w@./-]+\.(?:js|css)\b/.exec(url)?.[0] ?? ''),
    ).replace(/^~?\//, '');
    const direct = folders
      .map((folder) => path.join(folder, written))
      .find((each) => kindOf(each) && reader.isFile(each));
    const name = direct ? relativePosix(root, direct) : files.find((each) => each.endsWith(`/${written}`));
    const source = sourceOf(name ?? written, files);
    // What an old tool made may not be there at the moment.
    const isMissingBuild = inOwnBuildFolder(written) && /\.(?:js|css)$/.test(written);
    return source ?? name ?? (isMissingBuild ? written : []);
  });
  return [...new Set(found)];
}

/** The Sass or TypeScript file that a page's file is compiled from. */
function sourceOf(name: string, files: readonly string[]): string | undefined {
  if (LIBRARY.test(name)) return undefined;
  const stem = withoutExtension(path.posix.basename(name)).replace(/\.(?:min|combined)$/, '');
  const kind = typeOf(name) === 'css' ? 'sass' : 'typescript';
  return files.find((each) => kindOf(each) === kind && withoutExtension(path.posix.basename(each)) === stem);
}
