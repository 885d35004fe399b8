// Makes a short config of the rules, and prints it with comments.
import { isRecord } from '../../shared/base/guards.js';
import type { UserConfig, UserRule } from '../../shared/config/schema.js';
import { isSame } from '../simulate/item.js';
import type { Written } from './rules.js';

type Options = NonNullable<UserConfig['options']>;

export interface Proposal {
  readonly rules: readonly Written[];
  readonly options: Options;
}

const RULE_KEYS = ['paths', 'js_in', 'html_in', 'out', 'opts', 'name', 'html_roots', 'ng_templates'];
const WIDTH = 110;

export function propose(given: readonly Written[], manifests: Options['manifests'] = []): Proposal {
  const rules = withTwinsMerged(given).map(({ rule, comment }) => ({
    comment,
    rule: rule.opts?.includes('copy') ? rule : { urls: 'keep' as const, ...rule },
  }));
  const building = rules.map(({ rule }) => rule).filter(({ opts }) => !opts?.includes('copy'));
  const isShared = ([key, value]: [string, unknown]): boolean =>
    !RULE_KEYS.includes(key) &&
    (building.length > 1 || key === 'urls') &&
    building.every((rule) => isSame(Reflect.get(rule, key), value));
  const shared: Options = Object.fromEntries(Object.entries(building[0] ?? {}).filter(isShared));
  const own = (rule: UserRule): UserRule => {
    const rank = (key: string): number => RULE_KEYS.indexOf(key) + 1 || Infinity;
    const entries = Object.entries(rule).filter(
      ([key, value]) => value !== undefined && !(key in shared && building.includes(rule)),
    );
    return Object.assign(Object.fromEntries(entries.toSorted(([a], [b]) => rank(a) - rank(b) || 0)), { out: rule.out });
  };
  return {
    rules: rules.map(({ rule, comment }) => ({ rule: own(rule), comment })),
    options: { ...shared, ...(manifests.length > 0 && { manifests }) },
  };
}

/** `x.js` and `x.min.js` of the same sources are one rule. */
function withTwinsMerged(rules: readonly Written[]): Written[] {
  const nameOf = ({ name }: UserRule): string => name ?? '[name].min';
  const twinOf = ({ rule }: Written): Written | undefined =>
    rule.minimize || rule.html_in || rule.opts?.includes('copy')
      ? undefined
      : rules.find((other) =>
          isSame({ ...other.rule, name: nameOf(other.rule) }, { ...rule, minimize: true, name: `${nameOf(rule)}.min` }),
        );
  const twins = new Map(rules.map((each) => [each, twinOf(each)]));
  const gone = new Set(twins.values());
  return rules.flatMap((each) => {
    const twin = twins.get(each);
    if (!twin) return gone.has(each) ? [] : each;
    return {
      rule: { ...each.rule, minimize: 'both' },
      comment: [...new Set([each.comment, twin.comment])].join(' and '),
    };
  });
}

export function configOf({ rules, options }: Proposal): UserConfig {
  return { watch: rules.map(({ rule }) => rule), ...(Object.keys(options).length > 0 && { options }) };
}

export function printConfig({ rules, options }: Proposal, schema: string, head: readonly string[]): string {
  const comment = (text: string, indent: string): string[] =>
    text ? [`${indent}// ${text.replaceAll(/[\p{Cc}\u2028\u2029]+/gu, ' ')}`] : [];
  const items = rules.flatMap(({ rule, comment: text }, index) => [
    ...comment(text === rules[index - 1]?.comment ? '' : text, '    '),
    `    ${printed(rule, '    ')}${index < rules.length - 1 ? ',' : ''}`,
  ]);
  const end = Object.keys(options).length > 0 ? ['  ],', `  "options": ${printed(options, '  ')}`] : ['  ]'];
  return [
    ...head.flatMap((text) => comment(text, '')),
    '{',
    `  "$schema": ${JSON.stringify(schema)},`,
    '  "watch": [',
    ...items,
    ...end,
    '}',
    '',
  ].join('\n');
}

/** On one line where that fits. */
function printed(value: unknown, indent: string): string {
  if (!Array.isArray(value) && !isRecord(value)) return JSON.stringify(value) ?? 'null';
  const inner = `${indent}  `;
  const items = Array.isArray(value)
    ? value.map((item) => printed(item, inner))
    : Object.entries(value).flatMap(([key, item]) =>
        item === undefined ? [] : `${JSON.stringify(key)}: ${printed(item, inner)}`,
      );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const line =
    Array.isArray(value) || items.length === 0 ? `${open}${items.join(', ')}${close}` : `{ ${items.join(', ')} }`;
  return line.length + indent.length <= WIDTH && !line.includes('\n')
    ? line
    : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}
