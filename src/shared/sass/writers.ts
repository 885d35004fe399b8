// Finds the Sass file that wrote a URL. The source map tells that where the URL stands in a declaration or comes
// straight from a variable. One that came through a map or a function is known by the files that hold its text.
import type { Location } from '../base/diagnostics.js';
import { countLeading } from '../base/lines.js';
import { positionsIn } from '../styles/printer.js';
import { isFunction, isTrivia, tokenize } from '../text/css-tokens.js';
import { syntaxOf } from './loader.js';
import { statementsOf } from './statements.js';

type Position = readonly [line: number, column: number];

/** A `url()` in a Sass file. */
interface Site {
  readonly file: string;
  /** Missing if Sass computes it. */
  readonly url?: string;
  /** From the start of its statement to its own end. */
  readonly from: Position;
  readonly to: Position;
  /** False in a plain declaration. */
  readonly travels: boolean;
  /** The variable or the function that gives it. */
  readonly name?: string;
}

export class UrlWriters {
  readonly #sites = new Map<string, readonly Site[]>();

  constructor(
    /** By path: each loaded file as Sass saw it. */
    private readonly texts: ReadonlyMap<string, string>,
    /** The map of compressed CSS tells only lines apart. */
    private readonly hasColumns: boolean,
  ) {}

  /** The writer of the URL that the map places here, or several if it cannot be told. */
  of(url: string, { file, line = 1, column = 1, lineText = '' }: Location & { readonly file: string }): string[] {
    const here: Position = [line - 1, column - 1];
    const precedes = this.hasColumns ? isBefore : (a: Position, b: Position): boolean => a[0] < b[0];
    const sites = this.#sitesIn(file);
    const near = sites.slice(
      countLeading(sites, ({ to }) => precedes(to, here)),
      countLeading(sites, ({ from }) => !precedes(here, from)),
    );
    if (near.some((site) => site.url === url)) return [file];
    const holders = [...this.texts]
      .flatMap(([other, text]) => (text.includes(url) ? this.#sitesIn(other) : []))
      .filter((site) => site.url === url && site.travels);
    const isComputedHere = this.hasColumns && near.some((site) => site.url === undefined);
    if (isComputedHere || holders.length === 0) return [file];
    const tokens = tokenize(lineText.slice(column - 1), 'scss');
    const end = tokens.findIndex(({ type }) => type === 'semicolon-token' || type === '}-token');
    const words = new Set(tokens.slice(0, end === -1 ? undefined : end).map(({ value }) => value));
    const named = holders.filter(({ name }) => name !== undefined && words.has(name));
    const files = new Set((named.length > 0 ? named : holders).map((site) => site.file));
    return [...files].toSorted((a, b) => Number(b === file) - Number(a === file));
  }

  #sitesIn(file: string): readonly Site[] {
    const sites = this.#sites.get(file) ?? findSites(file, this.texts.get(file) ?? '');
    this.#sites.set(file, sites);
    return sites;
  }
}

function isBefore(a: Position, b: Position): boolean {
  return a[0] < b[0] || (a[0] === b[0] && a[1] < b[1]);
}

function findSites(file: string, text: string): Site[] {
  const sites: Site[] = [];
  const position = positionsIn(text);
  let functionName: string | undefined;
  for (const statement of statementsOf(text, syntaxOf(file))) {
    const tokens = statement.filter((token) => !isTrivia(token));
    const [first, second] = tokens;
    if (!first) continue;
    if (first.raw === '@function') functionName = second?.value;
    const from = position(first.start);
    const travels = first.type !== 'ident-token' || second?.type !== 'colon-token';
    const name = first.raw === '$' ? second?.value : first.raw === '@return' ? functionName : undefined;
    for (const [index, token] of tokens.entries()) {
      const isQuoted = isFunction(token, 'url');
      if (!isQuoted && token.type !== 'url-token' && token.type !== 'bad-url-token') continue;
      const inner = isQuoted ? tokens[index + 1] : token;
      const isWhole = isQuoted ? tokens[index + 2]?.type === ')-token' : token.type === 'url-token';
      const isLiteral = isWhole && !inner?.value.includes('#{') && (isQuoted || !token.value.includes('$'));
      sites.push({ file, url: isLiteral ? inner?.value : undefined, from, to: position(token.end), travels, name });
    }
  }
  return sites;
}
