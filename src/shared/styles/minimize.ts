import type { EsbuildService } from '../base/esbuild-service.js';
import { isAscii } from '../text/ascii.js';
import { type Edit, lineBreaksOf } from '../text/comments.js';
import { step } from '../cache/way.js';
import type { StyleStep } from './sheet.js';
import { Draft } from '../text/draft.js';
import type { KeptComments } from '../text/kept-comments.js';
import { isGroup, type Statement, type Structure } from './structure.js';

/** esbuild would rewrite `\0` and `\9`, which old browsers know by their spelling. */
const HACK = /\\([09])(?![\da-f])/gi;
const HACK_MARK = '_rb_hack_';

/** Edits that carry a sheet's kept comments and hacks through the minimizer. Tokens within `taken` are left alone. */
export function protect(
  css: Structure,
  rules: readonly Statement[],
  kept: KeptComments,
  taken: readonly Edit[],
): Edit[] {
  const edits: Edit[] = [];
  for (const [index, { type, raw, start, end }] of css.tokens.entries()) {
    const isNotable = type === 'comment' && /^\/\*!|@license|@preserve/.test(raw);
    const isHack =
      !isNotable && raw.includes('\\') && /^(?:ident|dimension|hash)-token$/.test(type) && raw.search(HACK) !== -1;
    if (!isNotable && !isHack) continue;
    const around = taken.find((edit) => edit.start <= start && start < edit.end);
    const blank: Edit[] = around ? [] : [{ start, end, text: `/*${lineBreaksOf(raw)}*/` }];
    if (isHack) edits.push(...(around ? [] : [{ start, end, text: raw.replaceAll(HACK, `${HACK_MARK}$1`) }]));
    else if (!kept.isKept(raw)) edits.push(...blank);
    else {
      const text = kept.placeholder(raw.endsWith('*/') ? raw : `${raw}*/`);
      // esbuild keeps comments only between rules.
      const rule = ruleAround(css, rules, index);
      const anchor = around?.start ?? (rule && css.at(rule.first).start);
      edits.push(...(anchor === undefined ? [{ start, end, text }] : [...blank, { start: anchor, end: anchor, text }]));
    }
  }
  return edits;
}

function ruleAround(css: Structure, rules: readonly Statement[], index: number): Statement | undefined {
  const rule = rules.find(({ first, last }) => first <= index && index <= last);
  return rule?.open !== undefined && isGroup(rule) && index > rule.open
    ? ruleAround(css, css.statements(rule.open), index)
    : rule;
}

export const minimize: StyleStep = step(
  (settings) => settings.minimize,
  async (style, _, __, { esbuild }) => ({ ...style, draft: await minimizeStyles(esbuild, style.draft) }),
);

export const restoreComments: StyleStep = step(
  (settings) => (settings.minimize ? ('minimized' as const) : ('written' as const)),
  (style, form) => ({ ...style, draft: Draft.from(style.kept.restore(style.draft, form, style.expected)) }),
);

async function minimizeStyles(esbuild: EsbuildService, draft: Draft): Promise<Draft> {
  const { code, map } = await esbuild.transform(draft.code, {
    loader: 'css',
    minifyWhitespace: true,
    minifySyntax: true,
    // Shorter spellings that older browsers do not read.
    supported: { 'hex-rgba': false, 'inset-property': false, 'gradient-double-position': false },
    charset: isAscii(draft.code) ? 'ascii' : 'utf8',
    legalComments: 'inline',
    sourcemap: draft.wantsMap,
    sourcesContent: false,
    logLevel: 'silent',
  });
  return draft.next(code.replaceAll(HACK_MARK, '\\'), map);
}
