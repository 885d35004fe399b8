import * as v from 'valibot';
import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import { isRecord, isString } from '../base/guards.js';
import { iconv } from '../base/libraries.js';
import { extensionOf } from '../base/paths.js';
import { type ConfigDocument, formatKeys, type KeyPath } from './document.js';
import { configSchema, type UserConfig } from './schema.js';
import { stepChecks } from './step-keys.js';
import { suggest } from '../base/suggest.js';

interface Problem {
  readonly keys: KeyPath;
  readonly text: string;
  readonly remedy: string;
  readonly part?: 'key';
}

export function validateConfig(document: ConfigDocument): UserConfig {
  return validate(configSchema, document, [...crossChecks(document.value)]);
}

/** Returns the valid value, or throws with every problem at once. */
export function validate<S extends v.GenericSchema>(
  schema: S,
  document: ConfigDocument,
  more: readonly Problem[] = [],
): v.InferOutput<S> {
  const result = v.safeParse(schema, document.value);
  const problems = [
    ...unknownKeys(schema, document.value, []),
    ...(result.issues ?? []).flatMap((issue) => explain(issue, [])),
    ...more,
  ];
  if (result.success && problems.length === 0) return result.output;
  const errors = problems.map(({ keys, text, remedy, part }): Diagnostic => ({
    message: `${formatKeys(keys) || 'The config'} ${text}.`,
    remedy,
    ...document.locate(keys, part),
  }));
  throw new BuildError(errors.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0)));
}

/** valibot stops at an object's first unknown key, so they are collected here. */
function* unknownKeys(schema: unknown, value: unknown, keys: KeyPath): Generator<Problem> {
  if (!isRecord(schema)) return;
  if (schema.type === 'optional') yield* unknownKeys(schema.wrapped, value, keys);
  else if (schema.type === 'union' && Array.isArray(schema.options)) {
    for (const option of schema.options) yield* unknownKeys(option, value, keys);
  } else if (schema.type === 'array' && Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* unknownKeys(schema.item, item, [...keys, index]);
  } else if (schema.type === 'strict_object' && isRecord(schema.entries) && isRecord(value)) {
    const known = Object.keys(schema.entries);
    for (const [key, item] of Object.entries(value)) {
      if (known.includes(key)) yield* unknownKeys(schema.entries[key], item, [...keys, key]);
      else yield { keys: [...keys, key], text: 'is not a known key', remedy: suggest(key, known), part: 'key' };
    }
  }
  // valibot takes an array for an object.
  if (schema.type === 'strict_object' && Array.isArray(value)) {
    yield { keys, text: 'must be an object, not a list', remedy: 'Write it between { and }.' };
  }
}

const KINDS: Record<string, string> = {
  string: 'a string',
  boolean: 'true or false',
  number: 'a number',
  Array: 'a list',
  Object: 'an object',
};

function explain(issue: v.BaseIssue<unknown>, outer: KeyPath): Problem[] {
  const keys = [...outer, ...(issue.path ?? []).map(({ key }) => (typeof key === 'number' ? key : String(key)))];
  if (issue.expected === 'never') return [];
  const deeper = issue.issues?.filter((inner) => inner.path || inner.kind === 'validation') ?? [];
  if (deeper.length > 0) return deeper.flatMap((inner) => explain(inner, keys));
  if (issue.path?.at(-1)?.origin === 'key')
    return [
      {
        keys,
        text: 'is missing',
        remedy: `Add the key ${issue.expected}.`,
      },
    ];
  if (issue.type === 'regex' || issue.type === 'custom')
    return [{ keys, text: issue.message, remedy: 'Give it a value, or remove it.' }];

  const choices = (issue.expected ?? 'a whole number').replaceAll(/[()]/g, '').split(' | ');
  const words = choices.filter((choice) => choice.startsWith('"')).map((choice) => choice.slice(1, -1));
  const expected = choices.map((choice) => KINDS[choice] ?? choice).join(' or ');
  let remedy = `Change it to ${expected}.`;
  if (isString(issue.input) && words.length > 0) remedy = suggest(issue.input, words);
  else if (isString(issue.input) && issue.expected === 'Array') remedy = `Write [${JSON.stringify(issue.input)}].`;
  return [{ keys, text: `must be ${expected}, not ${KINDS[issue.received] ?? issue.received}`, remedy }];
}

/** Checks that span keys. They run on the raw value, so that they are reported along with the rest. */
function* crossChecks(config: unknown): Generator<Problem> {
  if (!isRecord(config)) return;
  for (const [index, rule] of (Array.isArray(config.watch) ? config.watch : []).entries()) {
    if (isRecord(rule)) yield* [...ruleChecks(rule, ['watch', index]), ...stepChecks(rule, ['watch', index])];
  }
  if (isRecord(config.options)) yield* stepChecks(config.options, ['options']);
  const encoding = isRecord(config.options) ? config.options.encoding : undefined;
  if (isString(encoding) && !iconv().encodingExists(encoding)) {
    yield {
      keys: ['options', 'encoding'],
      text: `names the unknown encoding "${String(encoding)}"`,
      remedy: 'Use a name such as "windows-1251" or "shift_jis".',
    };
  }
}

function* ruleChecks(rule: Record<string, unknown>, keys: KeyPath): Generator<Problem> {
  const opts: unknown[] = Array.isArray(rule.opts) ? rule.opts : [];
  if (rule.paths === undefined && !Object.keys(rule).some((key) => key.endsWith('_in') || key === 'ng_templates'))
    yield {
      keys: [...keys, 'paths'],
      text: 'is missing',
      remedy: 'Add the key "paths", or a list of entries such as "scss_in".',
    };
  const named = (Array.isArray(rule.paths) ? rule.paths : [])
    .filter(isString)
    .filter((file) => !file.trim().startsWith('!'))
    .map((file) => extensionOf(file.trim()));
  for (const type of ['ts', 'scss', 'sass', 'less']) {
    if (opts.includes('copy') || !opts.includes(type) || rule[`${type}_in`] !== undefined) continue;
    if (named.some((extension) => extension.includes(type))) continue;
    yield {
      keys: [...keys, 'opts', opts.indexOf(type)],
      text: `is "${type}", but the rule has no ${type}_in`,
      remedy: `List the entry files in "${type}_in" (it may be empty), or remove "${type}" from opts.`,
    };
  }
  const other = ['nojoin', 'copy'].find((way) => opts.includes(way));
  if (opts.includes('join') && other) {
    yield { keys: [...keys, 'opts'], text: `has both "join" and "${other}"`, remedy: 'Keep one, or write two rules.' };
  }
  for (const list of opts.includes('copy') ? Object.keys(rule).filter((key) => key.endsWith('_in')) : [])
    yield {
      keys: [...keys, list],
      text: 'has no meaning in a rule that copies',
      remedy: 'Give it a rule of its own.',
      part: 'key',
    };
  if (!isString(rule.name)) return;
  const allowed = other ? ['[name]', '[dir]'] : [];
  for (const [placeholder] of rule.name.matchAll(/\[\w+\]/g)) {
    if (allowed.includes(placeholder)) continue;
    yield {
      keys: [...keys, 'name'],
      text: `cannot use ${placeholder}`,
      remedy: '[name] and [dir] work with "nojoin" and "copy". For a hash, set options.hash.',
    };
  }
  if (/^\s*(?:[\\/]|[a-z]:)|(?:^|[\\/])\.\.(?:[\\/]|$)/i.test(rule.name)) {
    yield {
      keys: [...keys, 'name'],
      text: 'leads outside the folder "out"',
      remedy: 'Put the folder in "out" instead.',
    };
  }
}
