// A URL in a custom property is only text until a declaration uses it, and then starts at that declaration's sheet.
import path from 'node:path';
import type { Diagnostic, Location } from '../base/diagnostics.js';
import { endOfHead, type Statement, type Structure } from './structure.js';

/** What one sheet does with custom properties. */
export interface Variables {
  /** A workspace name. */
  readonly file: string;
  /** The relative URLs that it puts into them. */
  readonly urls: readonly { readonly name: string; readonly url: string; readonly at: Location }[];
  /** Those that its ordinary declarations use. */
  readonly used: readonly string[];
  /** Pairs of a property and another that takes its value. */
  readonly passed: readonly (readonly [from: string, to: string])[];
  /** Those that it gives a type. Their URLs start at the sheet that sets them. */
  readonly typed: readonly string[];
}

export class VariableNotes {
  readonly urls: Variables['urls'][number][] = [];
  readonly #used = new Set<string>();
  readonly #passed = new Map<string, readonly [string, string]>();
  /** By `@property` rule, if its syntax is not `*`: its name. */
  readonly #typed = new Map<Statement, string>();

  constructor(private readonly css: Structure) {
    for (const statement of css.statements) {
      const { parent, first } = statement;
      if (parent?.atName !== 'property' || css.property(statement)?.toLowerCase() !== 'syntax') continue;
      if (css.value(css.next(css.next(first))).trim() !== '*') this.#typed.set(parent, this.#nameOf(parent));
    }
  }

  /** The custom property that a declaration sets. */
  target(declaration: Statement, property: string): string | undefined {
    if (property.startsWith('--')) return property;
    return declaration.parent?.atName === 'property' ? this.#nameOf(declaration.parent) : undefined;
  }

  /** A browser looks for the URL in the initial value of a typed property beside the page. */
  startsAtPage({ parent }: Statement): boolean {
    return parent !== undefined && this.#typed.has(parent);
  }

  note(declaration: Statement, target: string | undefined): void {
    const { css } = this;
    for (let index = declaration.first, end = endOfHead(declaration); index < end; index++) {
      if (css.name(index, 'function-token') !== 'var') continue;
      const name = css.value(css.next(index));
      if (target === undefined) this.#used.add(name);
      else this.#passed.set(`${name} ${target}`, [name, target]);
    }
  }

  finish(file: string): Variables {
    const { urls } = this;
    return { file, urls, used: [...this.#used], passed: [...this.#passed.values()], typed: [...this.#typed.values()] };
  }

  #nameOf(rule: Statement): string {
    return this.css.value(this.css.next(rule.first));
  }
}

/** Warns of each URL in `own` that one of `all` would look for in another place than we did. */
export function baseWarnings(own: readonly Variables[], all: readonly Variables[]): Diagnostic[] {
  if (own.every(({ urls }) => urls.length === 0)) return [];
  const typed = new Set(all.flatMap((sheet) => sheet.typed));
  const users = groupPairs(all.flatMap(({ file, used }) => used.map((name) => [name, file] as const)));
  const takers = groupPairs(all.flatMap(({ passed }) => passed));
  return own.flatMap(({ file, urls }) =>
    urls.flatMap(({ name, url, at }): Diagnostic[] => {
      if (typed.has(name)) return [];
      const names = new Set([name]);
      for (const each of names) for (const taker of takers.get(each) ?? []) names.add(taker);
      const from = (sheet: string): string => path.posix.join(path.posix.dirname(sheet), url);
      const user = [...names].flatMap((each) => users.get(each) ?? []).find((sheet) => from(sheet) !== from(file));
      if (user === undefined) return [];
      return [
        {
          kind: 'url-base',
          message: `url(${url}) in ${name} was looked up from ${file}. With separate links, a browser starts at ${user}, which uses the property.`,
          remedy: 'Use a URL that starts with "/", or set the property in the sheet that uses it.',
          ...at,
        },
      ];
    }),
  );
}

function groupPairs(pairs: readonly (readonly [string, string])[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [key, value] of pairs) (groups.get(key) ?? groups.set(key, []).get(key))?.push(value);
  return groups;
}
