// The runs of tags in one page or template. A run lies within one file, so every page that has a part of it has it all.
import { locate } from '../../../shared/base/diagnostics.js';
import { groupTags } from '../../../shared/plan/pages/runs.js';
import type { SiteTag } from '../../../shared/plan/pages/survey.js';
import { outlinePage } from '../../../shared/text/page.js';
import type { Project } from '../../project.js';
import { textOf } from '../files.js';
import { type Located, locateUrl, type WillExist } from './locate.js';
import { readTemplate, urlIn } from './template.js';

export interface Load extends Located {
  readonly template: string;
  readonly line: number;
  /** What loads a bundle in place of this and the loads after it. */
  readonly replacement: (bundle: string, loads: readonly Load[]) => string;
  /** In WordPress, the handles that it has and needs. */
  readonly handle?: string;
  readonly needs?: readonly string[];
}

export interface Found {
  readonly runs: readonly (readonly Load[])[];
  /** Files whose tags have to stay. */
  readonly kept: readonly string[];
  /** Local URLs that lead to no file. */
  readonly missing: readonly string[];
  readonly hasBlocks?: boolean;
}

/** Attributes that the server acts on, and the browser never sees. */
const IDLE = /^(?:asp-append-version|th:(?:src|href))$/;

export function tagsOf(project: Project, file: string, willExist: WillExist): Found {
  const text = textOf(project, file);
  if (!/<script|<link/i.test(text)) return { runs: [], kept: [], missing: [] };
  const template = readTemplate(file, text);
  const outline = outlinePage(template.html);
  const loads = new Map<SiteTag, Load>();
  const missing: string[] = [];
  const tags = outline.tags.map((tag): SiteTag => {
    const at = locate(file, text, tag.start);
    const url = tag.where === 'written' || tag.kind === 'other' ? undefined : urlIn(text, template, tag.value);
    const isOurs = url && (tag.kind === 'stylesheet' ? /\.css$/i : /\.m?js$/i).test(url.path);
    const found = isOurs ? locateUrl(project, file, url, willExist) : undefined;
    if (isOurs && !found && tag.where === 'page') missing.push(url.path);
    if (!found) return { ...tag, at, pathLength: 0 };
    const attributes = Object.fromEntries(Object.entries(tag.attributes).filter(([name]) => !IDLE.test(name)));
    const address = { path: found.file, prefix: '', place: found.file, isOutside: false };
    // The server's part of the URL is understood by now, and need not end a run.
    const siteTag = { ...tag, url: '', attributes, at, pathLength: 0, file: found.file, address };
    const replacement = (bundle: string): string =>
      (text.slice(tag.start, tag.value.start) + found.urlOf(bundle) + text.slice(tag.value.end, tag.end)).replaceAll(
        /\s+/g,
        ' ',
      );
    loads.set(siteTag, { ...found, template: file, line: at.line ?? 1, replacement });
    return siteTag;
  });
  const { runs, kept } = groupTags({ tags, blocks: [], hasBlocks: false, folder: '/' }, () => false);
  return {
    runs: runs.map((run) => run.flatMap((tag) => loads.get(tag) ?? [])),
    kept: kept.map((tag) => tag.file),
    missing,
    hasBlocks: outline.markers.some(({ type }) => type === 'js' || type === 'css'),
  };
}
