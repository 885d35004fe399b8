// A site with no build tool: its pages and server templates say what is loaded together.
import path from 'node:path';
import { ancestors, relativePosix, withoutExtension } from '../../../shared/base/paths.js';
import type { Description, Note, Pipeline } from '../../description.js';
import type { Project, ToolReader } from '../../project.js';
import { siteFiles } from '../../site-files.js';
import { compilerOf, isFile, keys, LIBRARY, MEDIA, some, step, textOf, toFile, when } from '../files.js';
import { type Bundle, bundlesOf } from './bundles.js';
import { tagsOf } from './tags.js';
import { enqueuedIn } from './wordpress.js';

const PAGE =
  /\.(?:[sxp]?html?|php|inc|ctp|erb|(?:cs|vb)html|razor|aspx?|ascx|master|jspf?|twig|njk|hbs|handlebars|mustache|ejs|eex|j2|jinja2?|liquid|tpl|tmpl|gohtml|ftl|cfm)$/i;
const ASIDE =
  /(?:^|\/)(?:dist|build|tests?|specs?|__tests__|cypress|e2e|docs?|documentation|examples?|demos?|samples?|staticfiles)\//i;

export const readPages: ToolReader = (project) => {
  const all = siteFiles(project).filter(
    (file) => PAGE.test(file) && (!LIBRARY.test(file) || /^libs?\/.*\.(?:php|eex)$/.test(file)),
  );
  const own = describe(
    project,
    all.filter((file) => !ASIDE.test(file)),
  );
  return own.length > 0
    ? own
    : describe(
        project,
        all.filter((file) => file.startsWith('docs/')),
      );
};

function describe(project: Project, pages: readonly string[]): Description[] {
  const compilable = siteFiles(project).filter(
    (file) => compilerOf(file) && !LIBRARY.test(file) && !textOf(project, file).startsWith('---'),
  );
  const sourceOf = (file: string): string | undefined => {
    const stem = withoutExtension(path.posix.basename(file)).replace(/\.min$/, '');
    const fits = (source: string): boolean => /\.(?:s[ac]ss|less|styl)$/.test(source) === file.endsWith('.css');
    const [only, other] = compilable.filter(
      (source) => fits(source) && withoutExtension(path.posix.basename(source)) === stem,
    );
    return other || LIBRARY.test(file) ? undefined : only;
  };
  const willExist = (file: string): boolean =>
    path.posix.join(sourceOf(file) ?? '/', '../..') === path.posix.join(file, '../..');
  const surveys = pages.map((page) => ({ page, ...tagsOf(project, page, willExist) }));
  const withBlocks = surveys.filter(({ hasBlocks }) => hasBlocks).map(({ page }) => page);
  if (withBlocks.length > 0) return [describeBlocks(project, pages, withBlocks)];

  const found = [
    ...surveys,
    enqueuedIn(
      project,
      pages.filter((page) => page.endsWith('.php')),
      willExist,
    ),
  ];
  const { bundles, kept } = bundlesOf(
    project,
    found.flatMap(({ runs }) => runs),
  );
  if (bundles.length === 0) return [];
  const notes = bundles.map(adviceOn);
  const pipelines: Pipeline[] = [];
  for (const file of bundles.flatMap(({ sources }) => sources)) {
    const source = sourceOf(file);
    if (!source) continue;
    const steps = [step(compilerOf(source) ?? ''), ...when(/\.min\.\w+$/.test(file), step('minify'))];
    // Without a sign that it was compiled, it may have been edited by hand since.
    if (textOf(project, file).trim() === '' || isFile(project, `${file}.map`))
      pipelines.push(toFile(`${source}, which pages load as ${file}`, [source], steps, file));
    else
      notes.push({
        kind: 'advice',
        text: `If ${file} is compiled from ${source}, name that in the config in its place.`,
      });
  }
  for (const bundle of bundles) {
    const { dir, base, ext } = path.posix.parse(bundle.file);
    const steps = [step('concat', base), keys(ext === '.css' ? { urls: 'rebase' } : { isolate_errors: true })];
    pipelines.push({ name: `the tags of ${some(templatesOf([bundle]), 2)}`, sources: bundle.sources, steps, out: dir });
  }
  const stay = [...new Set([...kept, ...found.flatMap((each) => each.kept)])];
  const missing = [...new Set(found.flatMap((each) => each.missing))];
  if (stay.length > 0)
    notes.push({ kind: 'skipped', text: `These need a tag of their own, so theirs stay: ${some(stay, 12)}.` });
  if (missing.length > 0)
    notes.push({ kind: 'skipped', text: `No one file was found for these, so their tags stay: ${some(missing, 12)}.` });
  return [{ origin: `the tags of ${some(templatesOf(bundles))}`, pipelines, notes }];
}

function templatesOf(bundles: readonly Bundle[]): string[] {
  return [...new Set(bundles.flatMap(({ places }) => places.flat().map(({ template }) => template)))];
}

function adviceOn({ file, sources, places }: Bundle): Note {
  const byText = new Map<string, string[]>();
  for (const loads of places) {
    const [first] = loads;
    const text = first?.replacement(file, loads) ?? '';
    byText.set(text, [...(byText.get(text) ?? []), `${first?.template}:${first?.line}`]);
  }
  const what = `${places[0]?.[0]?.handle === undefined ? 'tag' : 'call'}${sources.length > 1 ? 's' : ''}`;
  const ways = Array.from(byText, ([text, where]) => `in ${where.join(', ')} by ${text}`);
  return { kind: 'advice', text: `Replace the ${what} of ${sources.join(', ')} ${ways.join(' and ')}` };
}

/** A block may be named after one of its own sources, so the site is built into another folder. */
function describeBlocks({ root }: Project, pages: readonly string[], withBlocks: readonly string[]): Description {
  const isCommon = (folder: string): boolean =>
    withBlocks.every((page) => path.join(root, page).startsWith(folder + path.sep));
  const base = relativePosix(root, ancestors(path.join(root, withBlocks[0] ?? '')).find(isCommon) ?? root) || '.';
  const name = `the build blocks of ${some(withBlocks, 2)}`;
  const sources = pages.filter(
    (page) => (base === '.' || page.startsWith(`${base}/`)) && (withBlocks.includes(page) || /\.html?$/.test(page)),
  );
  const media = path.posix.join(base, `**/*.{${MEDIA.join()}}`);
  return {
    origin: name,
    pipelines: [
      { name, sources, base, steps: [step('useref')], out: 'dist' },
      { name: 'images and fonts', sources: [media, '!dist/**'], steps: [], out: 'dist' },
    ],
    notes: [
      {
        kind: 'advice',
        text: 'Serve dist, where the pages have their blocks replaced. Any other file that they need takes a rule that copies it.',
      },
    ],
  };
}
