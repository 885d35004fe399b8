// The rows that rename files, or put text into them.
import path from 'node:path';
import { isRecord, isString } from '../../shared/base/guards.js';
import type { Project } from '../project.js';
import { isPattern, optionsIn, recordOf, textOf } from './arguments.js';
import { CODE, type Effect, type Row, SCRIPTS } from './effect.js';

export const rename: Row = ([given]) => {
  if (isString(given)) return { rename: () => given };
  if (!isRecord(given) || '$function' in given)
    return { skipped: 'the new names come of a function that could not be run' };
  if (isRecord(given.names)) return { rename: (file) => textOf(recordOf(given.names)[file]) ?? file };
  return {
    rename(file) {
      const { dir, name, ext } = path.posix.parse(file);
      const part = (key: string, fallback = ''): string => textOf(given[key]) ?? fallback;
      return path.posix.join(
        part('dirname', dir),
        part('prefix') + part('basename', name) + part('suffix') + part('extname', ext),
      );
    },
  };
};

export const newExtension: Row = ([to, from]) => ({
  rename: (file) =>
    isString(from) ? file.replace(from, String(to)) : file.replace(/\.[^./]+$/, `.${String(to).replace(/^\./, '')}`),
});

/** Fills in a lodash template as far as that needs no code. Fields of package.json stay fields. */
function filledIn({ packageJson }: Project, template: string, data: unknown): { text: string; skipped?: string } {
  const lookUp = (start: unknown, keys: readonly string[]): unknown =>
    keys.reduce((value, key) => recordOf(value)[key], start);
  const unknown: string[] = [];
  const text = template.replaceAll(/<%[=-]?(.*?)%>|\$\{(.*?)\}/gs, (_, lodash?: string, es6?: string) => {
    const code = (lodash ?? es6 ?? '').trim();
    const keys = code.split('.');
    const value = lookUp(data, keys);
    if (code.endsWith('getFullYear()')) return String(new Date().getFullYear());
    if (isString(value) && value === lookUp(packageJson, keys.slice(1))) return `[package.${keys.slice(1).join('.')}]`;
    if (isString(value) || typeof value === 'number') return String(value);
    if (!/^[\w.]+$/.test(code)) unknown.push(code);
    return '';
  });
  return { text, skipped: unknown.length > 0 ? `"${unknown.join('", "')}" in its text was left empty` : undefined };
}

/** A version that the build file has filled in should go on following package.json. */
function withVersion({ packageJson: { version } }: Project, text: string): string {
  if (!isString(version) || !/^\d+\.\d+\.\d+/.test(version)) return text;
  return text.replaceAll(/(?<![\d.])\d+\.\d+\.\d+(?:-[\w.]+)?(?!\.?\d)/g, (found) =>
    found === version ? '[package.version]' : found,
  );
}

export function around(key: 'banner' | 'footer'): Row {
  return ([given, data], project) => {
    const template = textOf(given);
    if (template === undefined) return { on: CODE, skipped: 'its text comes of a function' };
    const { text, skipped } = filledIn(project, template, data);
    return { keys: text.trim() ? { [key]: withVersion(project, text).trimEnd() } : undefined, skipped };
  };
}

export const wrap: Row = (args, project, step) => {
  const [template, data] = args;
  const parts = isString(template)
    ? template.split(/<%=\s*contents\s*%>/)
    : template === undefined
      ? []
      : [recordOf(template).header, recordOf(template).footer];
  if (parts.length !== 2 || !parts.every(isString))
    return { skipped: 'its template is not one of text around the contents' };
  return [around('banner')([parts[0], data], project, step), around('footer')([parts[1], data], project, step)].flat();
};

export const iife: Row = (args) => {
  const { useStrict = true, params = [], args: values = params } = optionsIn(args);
  const list = (value: unknown): string => (Array.isArray(value) ? value.join(', ') : '');
  const banner = `(function (${list(params)}) {${useStrict ? '\n"use strict";' : ''}`;
  return { on: SCRIPTS, keys: { banner, footer: `})(${list(values)});` } };
};

export const replace: Row = (args, project) => {
  const options = optionsIn(args);
  const listed = [options.patterns, options.replacements].find(Array.isArray);
  const pairs = listed?.map(recordOf).map((item) => {
    const from = item.match ?? item.from ?? item.pattern;
    return [
      isString(item.match) && options.usePrefix !== false ? `${textOf(options.prefix) ?? '@@'}${item.match}` : from,
      item.replacement ?? item.to,
    ];
  }) ?? [args];
  return pairs.map(([from, to]): Effect => {
    if (!isString(to) && typeof to !== 'number') return { skipped: 'what it puts in comes of a function' };
    const text = withVersion(project, String(to));
    const flags = isPattern(from) ? from.flags.replace('g', '') : '';
    if (isPattern(from))
      return {
        isReplacing: true,
        keys: { replace: [{ pattern: from.$pattern, ...(flags && { flags }), with: text }] },
      };
    return isString(from) && from
      ? { isReplacing: true, keys: { replace: [{ text: from, with: text }] } }
      : { skipped: 'what it looks for is not known' };
  });
};
