// Makes a host's settings count for an import chain, or says that one cannot.
import type { Diagnostic } from '../../base/diagnostics.js';
import { isCallable, isString, parseRecord } from '../../base/guards.js';
import { acorn } from '../../base/libraries.js';
import type { HostModules } from '../../config/options.js';
import type { Reader } from '../../disk/reader.js';

/** The names in esbuild's `supported` that are about CSS or pages, or that no classic script of ours holds. */
const NO_SCRIPT_SYNTAX: ReadonlySet<string> = new Set(
  `color-functions gradient-double-position gradient-interpolation gradient-midpoints hex-rgba hwb inline-style
  inset-property is-pseudo-class media-range modern-rgb-hsl nesting rebecca-purple inline-script decorators
  top-level-await import-meta`.split(/\s+/),
);

/** esbuild takes JSON and names. Vite takes any expression. */
function usableForm(value: string): string | undefined {
  if (/^[\w$]+(?:\.[\w$]+)*$/.test(value) || parseRecord(`{"value":${value}}`)) return value;
  try {
    const node = acorn().parseExpressionAt(value, 0, { ecmaVersion: 'latest' });
    const isText = node.type === 'Literal' && isString(node.value) && node.end === value.trimEnd().length;
    return isText ? JSON.stringify(node.value) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a chain, as combined, may hold a name such as `import.meta.env`. */
function mayName(code: string, name: string): boolean {
  const parts = name.replace('import.meta', 'import_meta').split('.');
  return parts.every((part) => code.includes(part));
}

export function hostDefines({ define = {} }: HostModules): Record<string, string> {
  return Object.fromEntries(
    Object.entries(define).flatMap(([name, value]) => {
      const usable = usableForm(value);
      return usable === undefined ? [] : [[name, usable]];
    }),
  );
}

/**
 * esbuild makes a module of an object or array, and has each file of a chain call it, used or not.
 * So those count only where `code`, the chain as combined without them, may name them.
 */
export function definesFor(code: string, host: HostModules): Record<string, string> {
  const all = Object.entries(hostDefines(host));
  return Object.fromEntries(all.filter(([name, value]) => !/^\s*[[{]/.test(value) || mayName(code, name)));
}

/** `code` is the combined chain. */
export function warnOfDefines(
  reader: Reader,
  entry: string,
  code: string,
  { define = {} }: HostModules,
  own: object,
): void {
  const lost = Object.entries(define).flatMap(([name, value]) =>
    !(name in own) && mayName(code, name.replace(/^import\.meta\./, '')) && usableForm(value) === undefined ? name : [],
  );
  if (lost.length === 0) return;
  reader.warn({
    message: `The host's "define" of ${lost.join(', ')} is an expression, so it was not replaced in ${reader.name(entry)}.`,
    remedy: 'Give it a value in JSON, or a name.',
    file: entry,
  });
}

/** The minimizer knows versions of JavaScript and no single features, so it could write one that esbuild had lowered. */
export function warningsOfSyntax({ unsupported = [] }: HostModules): Diagnostic[] {
  const features = unsupported.filter((feature) => !NO_SCRIPT_SYNTAX.has(feature));
  if (features.length === 0) return [];
  return [
    {
      message: `esbuild's "supported" turns off ${features.join(', ')}, but does not count for rulebundle's entries.`,
      remedy: 'Set "target" in the config to a version of JavaScript that your browsers run.',
    },
  ];
}

/** The browsers among the host's targets. Its versions of JavaScript go the way of every `target`. */
export function enginesOf({ target = [] }: HostModules): string[] {
  return target.filter((each) => !/^es(?:\d+|next)$/i.test(each));
}

export function versionsOf({ target = [] }: HostModules): string[] {
  return target.map((each) => each.toLowerCase().replace(/^es6$/, 'es2015')).filter((each) => /^es\d+$/.test(each));
}

/** The global that stands for an import which the host leaves out. A classic script has no other way to get it. */
export function globalFor(
  reader: Reader,
  { external = [], globals = {} }: HostModules,
  specifier: string,
  importer: string,
): string | undefined {
  const matches = (test: (typeof external)[number]): unknown =>
    isString(test)
      ? test === specifier
      : test instanceof RegExp
        ? specifier.search(test) !== -1
        : test(specifier, importer);
  if (external.some(isCallable) || isCallable(globals)) reader.limitReuse('memory');
  if (!external.some(matches)) return undefined;
  const name =
    typeof globals === 'function'
      ? globals(specifier)
      : Object.hasOwn(globals, specifier)
        ? globals[specifier]
        : undefined;
  if (name) return name;
  reader.warn({
    message: `The host has "${specifier}" as "external", but a classic script cannot import it, so the bundle must hold it.`,
    remedy: "Use the page's global in place of the import. Under Vite, you can name that global in output.globals.",
  });
  return undefined;
}
