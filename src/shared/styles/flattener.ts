// Turns a sheet and its local imports into rules that can stand in the middle of a bundle.
import { fail } from '../base/diagnostics.js';
import { once } from '../base/libraries.js';
import type { Edit } from '../text/comments.js';
import type { Draft } from '../text/draft.js';
import type { KeptComments } from '../text/kept-comments.js';
import { traced } from '../text/rewritten.js';
import type { Reader } from '../disk/reader.js';
import { type HeadItem, UNNAMED } from './head.js';
import {
  type Conditions,
  hoistedImport,
  type ImportRule,
  layerOf,
  layersOf,
  parseImport,
  resolveSheet,
  wrappersOf,
} from './imports.js';
import { Namespaces } from './namespaces.js';
import { beforeEdits, type Part } from './origins.js';
import { isBroken, isUnknown, missingEnd, withoutHtmlComments } from './repair.js';
import { readSheet, type Sheet, type StyleSettings } from './sheet.js';
import { type Statement, Structure } from './structure.js';
import { isRelativeUrl, UrlRewriter, type UrlSettings } from './urls.js';

/** Imports that fan out can multiply a sheet without ever forming a cycle. */
const MAX_INLINED = 10_000;

/** How a sheet was reached: the real paths of the importing sheets, and the conditions of their imports. */
interface Route {
  readonly files: readonly string[];
  readonly conditions: readonly Conditions[];
}

interface Flat {
  readonly parts: readonly Part[];
  readonly structure: Structure;
  /** The sheet with nothing changed but its URLs. */
  readonly copy: () => Draft;
}

/** What is left of a sheet once the rules of its top are taken out. */
interface Body {
  readonly statements: readonly Statement[];
  readonly edits: readonly Edit[];
  readonly imported: readonly Part[];
  readonly importsAt: number;
}

export interface FlattenSettings extends UrlSettings, Pick<StyleSettings, 'aliases'> {
  readonly wantsMap: boolean;
  /**
   * With PostCSS there are two passes. The one before leaves URLs, and imports that it cannot find, to the plugins.
   * The one after settles those, and what the plugins added.
   */
  readonly pass?: 'before' | 'after';
}

export class Flattener {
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
    const route = { ...from, files: [...from.files, this.reader.real(sheet.file)] };
    let css = new Structure(sheet.draft.code);
    const ending = missingEnd(this.reader, sheet, css);
    if (ending) css = new Structure(css.text + ending);
    const { length } = css.text;
    const body = this.#body(sheet, css, route);
    const { imported, importsAt } = body;
    const urlEdits = this.urls.rewrite(sheet, css, body.statements);
    const edits = [...body.edits, ...urlEdits];
    const draft = sheet.draft.withCode(css.text);
    const slice = (start: number, end: number): Part => {
      const inside = edits.filter((edit) => edit.start >= start && (edit.start < end || end === length));
      const outside = [
        { start: 0, end: start, text: '' },
        { start: end, end: length, text: '' },
      ].filter((edit) => edit.start < edit.end);
      const before = once(() => beforeEdits([...inside, ...outside]));
      return { ...draft.edit([...inside, ...outside]).finish(), origin: (offset) => [sheet, before()(offset)] };
    };
    // What stands before the imports, such as a banner or a layer order, stays before their rules.
    const parts =
      imported.length > 0 ? [slice(0, importsAt), ...imported, slice(importsAt, length)] : [slice(0, length)];
    const copy = (): Draft => sheet.draft.edit(urlEdits.filter(({ end }) => end <= sheet.draft.code.length));
    return { parts, structure: css, copy };
  }

  #body(sheet: Sheet, css: Structure, route: Route): Body {
    const { reader } = this;
    const namespaces = new Namespaces(css);
    const statements: Statement[] = [];
    const edits = route.conditions.length > 0 ? withoutHtmlComments(css) : [];
    const imported: Part[] = [];
    let importsAt = 0;
    let stage: 'start' | 'imports' | 'namespaces' | 'rules' = 'start';
    let removedUntil = -1;
    const isProcessed = this.settings.pass === 'after' && route.conditions.length === 0;

    for (const statement of css.statements) {
      const { atName, parent, first, last, open } = statement;
      if (first <= removedUntil) continue;
      if (this.#isForPlugins(sheet, css, statement, route)) continue;
      const isDropped = !parent && (isBroken(reader, sheet, css, statement) || atName === 'charset');
      if (!isDropped && (parent || (atName !== 'import' && atName !== 'namespace'))) {
        statements.push(statement);
        namespaces.rewrite(statement);
        if (!isProcessed) this.#noteLayers(css, statement, route);
        if (parent) continue;
        const isLayerOrder = stage === 'start' && atName === 'layer' && open === undefined;
        if (stage !== 'rules' && !isProcessed && !isLayerOrder && !isUnknown(css, statement)) stage = 'rules';
        if (!statement.complete) edits.push({ start: css.text.length, end: css.text.length, text: ';' });
        continue;
      }
      const start = css.start(first);
      edits.push(this.#removal(css, statement));
      removedUntil = last;
      if (isDropped) continue;
      if (stage === 'rules' || (stage === 'namespaces' && atName === 'import')) {
        reader.warn({
          message: `Browsers ignore this @${atName}, because other rules come before it. It was left out.`,
          remedy: 'Move it to the top of the file.',
          ...sheet.locate(start),
        });
      } else if (atName === 'namespace') {
        const text = namespaces.declare(statement);
        if (text === undefined) continue;
        this.head.push({ type: 'namespace', text });
        stage = 'namespaces';
      } else {
        const parsed = parseImport(css, statement);
        if (!parsed) continue;
        imported.push(...this.#import(sheet, start, parsed, route));
        if (stage === 'start') importsAt = start;
        stage = 'imports';
      }
    }
    return { statements, edits: [...edits, ...namespaces.edits], imported, importsAt };
  }

  /** Whether to leave a statement as it is: a `$variable`, or an import that a plugin may be able to find. */
  #isForPlugins(sheet: Sheet, css: Structure, statement: Statement, { conditions }: Route): boolean {
    const { reader, settings } = this;
    if (settings.pass !== 'before' || statement.parent) return false;
    if (css.delimiter(statement.first) === '$') return true;
    const url = statement.atName === 'import' && statement.complete && parseImport(css, statement)?.url;
    if (!url || !isRelativeUrl(url) || conditions.some((each) => wrappersOf(each).length > 0)) return false;
    return !resolveSheet(reader, settings.aliases, sheet.folders(css.start(statement.first)), url);
  }

  /** Takes a rule out, and leaves its kept comments. */
  #removal(css: Structure, { first, last }: Statement): Edit {
    let text = '';
    for (let index = first; index <= last; index++)
      if (css.type(index) === 'comment' && this.kept.isKept(css.raw(index))) text += css.raw(index);
    return { start: css.start(first), end: css.start(last + 1), text };
  }

  #import(sheet: Sheet, offset: number, rule: ImportRule, route: Route): Part[] {
    const { reader } = this;
    const { url } = rule;
    const conditions = [...route.conditions, rule];
    const layer = layerOf(conditions);
    const file = resolveSheet(reader, this.settings.aliases, sheet.folders(offset), url);
    if (!file) {
      const place = sheet.locate(offset);
      const isMissing = isRelativeUrl(url) && !(/\.css(?:$|[?#])/i.test(url) && this.urls.startsAtOutput(url));
      if (isMissing) {
        reader.warn({
          message: `No .css file was found at "${url}", so its @import moved to the top as written, which can change the order.`,
          remedy: 'Correct the path. It starts at this file.',
          ...place,
        });
      }
      const written = traced(reader, place);
      const at = isMissing ? undefined : { ...written, file: reader.name(written.file ?? sheet.file) };
      this.head.push({ type: 'import', text: hoistedImport(rule, route.conditions), url, layer, at });
      return [];
    }
    if (layer) this.head.push({ type: 'layer', layer });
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
    const { parts } = this.flatten(readSheet(reader, file, this.settings.wantsMap), { ...route, conditions });
    return [{ code: wrappers.join('\n') }, ...parts, { code: '}'.repeat(wrappers.length) }];
  }

  /** Tells the top of the bundle which layers a statement declares, and in which one its rules are. */
  #noteLayers(css: Structure, statement: Statement, { conditions }: Route): void {
    const { atName, parent, open } = statement;
    if (atName !== 'layer') {
      if (!parent && open !== undefined && atName !== 'font-face') this.#noteRules(layerOf(conditions));
    } else if (parent) {
      // A layer inside another has its place there. One inside any other rule may not exist at all.
      if (parent.atName !== 'layer') this.#noteRules(UNNAMED);
    } else {
      const names = layersOf(css, statement);
      for (const name of names.length > 0 ? names : [UNNAMED]) {
        const layer = layerOf([...conditions, { layer: name }]);
        if (layer) this.head.push({ type: 'layer', layer });
        if (!layer || open !== undefined) this.#noteRules(layer);
      }
    }
  }

  #noteRules(layer: string | undefined): void {
    const last = this.head.at(-1);
    if (last?.type !== 'rules' || last.layer !== layer) this.head.push({ type: 'rules', layer });
  }
}
