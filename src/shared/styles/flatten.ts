// Turns a sheet and its local imports into rules that can stand in the middle of a bundle.
import { fail } from '../base/diagnostics.js';
import { step } from '../cache/way.js';
import { concatenate } from '../text/concatenate.js';
import type { Edit } from '../text/comments.js';
import { Draft, type Mapped } from '../text/draft.js';
import type { KeptComments } from '../text/kept-comments.js';
import type { Reader } from '../disk/reader.js';
import {
  type Conditions,
  hoistedImport,
  type ImportRule,
  layersOf,
  parseImport,
  resolveSheet,
  wrappersOf,
} from './imports.js';
import { protect } from './minimize.js';
import { Namespaces } from './namespaces.js';
import { dropBroken, missingEnd } from './repair.js';
import { type HeadItem, readSheet, type Sheet, type StyleSettings, type StyleStep } from './sheet.js';
import { type Statement, Structure } from './structure.js';
import { isRelativeUrl, UrlRewriter, type UrlSettings, urlTokens } from './urls.js';

/** Imports that fan out can multiply a sheet without ever forming a cycle. */
const MAX_INLINED = 10_000;

/** How a sheet was reached: the real paths of the importing sheets, and the conditions of their imports. */
interface Route {
  readonly files: readonly string[];
  readonly conditions: readonly Conditions[];
}

interface Flat {
  readonly parts: readonly Mapped[];
  /** The sheet with nothing changed but its URLs. */
  readonly copy: () => Draft;
}

interface FlattenSettings extends UrlSettings, Pick<StyleSettings, 'minimize' | 'aliases'> {
  readonly wantsMap: boolean;
}

export const flatten: StyleStep = step(
  ({ urls, out, folder, destination, minimize, aliases, sourcemap }): FlattenSettings => ({
    urls,
    out,
    folder,
    destination,
    minimize,
    aliases,
    wantsMap: !!sourcemap,
  }),
  (style, settings, reader) => {
    const flattener = new Flattener(reader, settings, style.kept);
    const { parts, copy } = flattener.flatten(style);
    const { dependencies, head, urls } = flattener;
    const found = {
      ...style,
      assets: [...urls.assets, ...style.assets],
      dependencies: [...style.dependencies, ...dependencies],
    };
    if (style.verbatim && dependencies.size === 0) return { ...found, draft: copy(), isDone: true };
    const draft = Draft.from(parts.length === 1 && parts[0] ? parts[0] : concatenate(parts, settings.wantsMap));
    return { ...found, draft, head, verbatim: undefined, expected: style.kept.idsIn(draft.code) };
  },
);

class Flattener {
  readonly head: HeadItem[] = [];
  readonly dependencies = new Set<string>();
  readonly urls: UrlRewriter;
  #inlined = 0;

  constructor(
    private readonly reader: Reader,
    private readonly settings: FlattenSettings,
    private readonly kept: KeptComments,
  ) {
    this.urls = new UrlRewriter(reader, settings);
  }

  flatten(sheet: Sheet, from: Route = { files: [], conditions: [] }): Flat {
    const { reader } = this;
    const route = { ...from, files: [...from.files, reader.real(sheet.file)] };
    let css = new Structure(sheet.draft.code);
    const ending = missingEnd(reader, sheet, css);
    if (ending) css = new Structure(css.text + ending);
    const rules = css.statements();
    const namespaces = new Namespaces(css);
    const edits: Edit[] = [];
    const urlEdits: Edit[] = [];
    const imported: Mapped[] = [];
    let importsAt = 0;
    let stage: 'start' | 'imports' | 'namespaces' | 'rules' = 'start';

    for (const rule of rules) {
      const { start } = css.at(rule.first);
      const { atName } = rule;
      const broken = dropBroken(reader, sheet, css, rule);
      if (broken) edits.push(...broken);
      else if (atName === 'charset' || atName === 'import' || atName === 'namespace') {
        edits.push({ start, end: css.at(rule.last).end, text: '' });
        if (atName === 'charset') continue;
        if (stage === 'rules' || (stage === 'namespaces' && atName === 'import')) {
          reader.warn({
            message: `Browsers ignore this @${atName}, because other rules come before it. It was left out.`,
            remedy: 'Move it to the top of the file.',
            ...sheet.locate(start),
          });
        } else if (atName === 'namespace') {
          const namespace = namespaces.declare(rule);
          if (namespace) this.head.push({ namespace });
          stage = 'namespaces';
        } else {
          const parsed = parseImport(css, rule);
          if (parsed) imported.push(...this.#import(sheet, start, parsed, route));
          if (stage === 'start') importsAt = start;
          stage = 'imports';
        }
      } else {
        if (atName === 'layer') this.#declareLayers(layersOf(css, rule), route);
        if (stage !== 'start' || !isLayerOrder(rule)) stage = 'rules';
        if (!rule.complete) edits.push({ start: css.text.length, end: css.text.length, text: ';' });
        edits.push(...namespaces.rewrite(rule));
        urlEdits.push(...urlTokens(css, rule).flatMap((token) => this.urls.rewrite(sheet, token)));
      }
    }

    edits.push(...urlEdits);
    if (this.settings.minimize) edits.push(...protect(css, rules, this.kept, edits));
    const draft = sheet.draft.withCode(css.text);
    const slice = (start: number, end: number): Mapped => {
      const inside = edits.filter((edit) => edit.start >= start && (edit.start < end || end === css.text.length));
      const outside = [
        { start: 0, end: start, text: '' },
        { start: end, end: css.text.length, text: '' },
      ].filter((edit) => edit.start < edit.end);
      return draft.edit([...inside, ...outside]).finish();
    };
    // What stands before the imports, such as a banner or a layer order, stays before their rules.
    const parts =
      imported.length > 0
        ? [slice(0, importsAt), ...imported, slice(importsAt, css.text.length)]
        : [slice(0, css.text.length)];
    return { parts, copy: () => sheet.draft.edit(urlEdits.filter(({ end }) => end <= sheet.draft.code.length)) };
  }

  #import(sheet: Sheet, offset: number, rule: ImportRule, route: Route): Mapped[] {
    const { reader } = this;
    if (rule.layer)
      this.#declareLayers([rule.layer], { ...route, conditions: [...route.conditions, { ...rule, layer: undefined }] });
    const file = resolveSheet(reader, this.settings.aliases, sheet.folders(offset), rule.url);
    if (!file) {
      if (isRelativeUrl(rule.url)) {
        reader.warn({
          message: `No .css file was found at "${rule.url}", so its @import moved to the top as written.`,
          remedy: 'Correct the path. It starts at this file.',
          ...sheet.locate(offset),
        });
      }
      this.head.push({ import: hoistedImport(rule, route.conditions) });
      return [];
    }
    // A browser skips an import that would close a cycle.
    if (route.files.includes(reader.real(file))) return [];
    if (++this.#inlined > MAX_INLINED)
      fail(
        'The imports of this stylesheet inline more than the limit of 10,000 sheets.',
        'Import each shared sheet once.',
        sheet.locate(offset),
      );
    this.dependencies.add(reader.name(file));
    const wrappers = wrappersOf(rule);
    const { parts } = this.flatten(readSheet(reader, file, this.settings.wantsMap), {
      ...route,
      conditions: [...route.conditions, rule],
    });
    return [{ code: wrappers.join('\n') }, ...parts, { code: '}'.repeat(wrappers.length) }];
  }

  /** Only layers that are always declared, and that have a name, can be listed at the top. */
  #declareLayers(names: readonly string[], { conditions }: Route): void {
    if (conditions.some(({ layer, media, supports }) => layer === '' || media || supports)) return;
    const outer = conditions.flatMap(({ layer }) => layer ?? []);
    this.head.push(...names.map((name) => ({ layer: [...outer, name].join('.') })));
  }
}

function isLayerOrder({ atName, open }: Statement): boolean {
  return atName === 'layer' && open === undefined;
}
