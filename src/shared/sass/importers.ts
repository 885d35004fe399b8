import { fileURLToPath } from 'node:url';
import type { CanonicalizeContext, Importer, ImporterResult } from 'sass';
import { fail } from '../base/diagnostics.js';
import { isCallable, isRecord, isString } from '../base/guards.js';
import { findRegions, withoutSpans } from '../text/regions.js';
import type { SassLoader } from './loader.js';
import { type Call, callUserCode, describeValue, type Named } from './user-code.js';

/** `this` for a method of the user's importer: the importer itself, with `addDependency`. */
function receiver(importer: object, call: Call): object {
  return new Proxy(importer, {
    get: (target, key) =>
      key === 'addDependency' ? (file: string): void => call.addDependency(file) : Reflect.get(target, key),
  });
}

function toUrl(value: unknown): URL | null {
  if (value === null || value === undefined) return null;
  if (value instanceof URL) return value;
  throw new Error(`it returned ${describeValue(value)} instead of a URL or null.`);
}

/** Wraps an importer of the modern API. */
export function modernImporter(loader: SassLoader, { value, label }: Named): Importer<'async'>[] {
  if (isRecord(value) && value.constructor?.name.includes('NodePackageImporter')) return [];
  const { findFileUrl, canonicalize, load, nonCanonicalScheme } = isRecord(value)
    ? value
    : ({} as Record<string, unknown>);
  const { reader } = loader;
  const invoke = async (method: unknown, call: Call, ...args: unknown[]): Promise<unknown> => {
    if (!isCallable(method) || !isRecord(value)) return null;
    // Methods that use private fields refuse a proxy.
    const isPlain = Object.getPrototypeOf(value) === Object.prototype || !/\.#/.test(String(method));
    return await method.apply(isPlain ? receiver(value, call) : value, args);
  };
  const ask = (method: unknown, url: string, context: CanonicalizeContext): Promise<URL | null> =>
    callUserCode(reader, label, async (call) => {
      const result = toUrl(await invoke(method, call, url, context));
      call.tracked = true;
      return result;
    });

  if (isCallable(findFileUrl)) {
    return [
      loader.importer(async (url, context) => {
        const found = await ask(findFileUrl, url, context);
        const file = found && loader.find([fileURLToPath(found)], context);
        return file ? loader.urlOf(file, context) : null;
      }),
    ];
  }
  if (!isCallable(canonicalize) || !isCallable(load)) {
    fail(
      `Cannot use ${label}: it has neither findFileUrl, nor canonicalize and load.`,
      'A node-sass importer, which is a function, belongs in "legacy_importers".',
    );
  }
  const importer: Importer<'async'> = {
    nonCanonicalScheme:
      isString(nonCanonicalScheme) || Array.isArray(nonCanonicalScheme) ? nonCanonicalScheme : undefined,
    canonicalize: (url, context) => ask(canonicalize, url, context),
    load: (url) =>
      callUserCode(reader, label, async (call) => {
        if (url.protocol === 'file:') {
          loader.onIndirect();
          call.addDependency(fileURLToPath(url));
        }
        return toResult(await invoke(load, call, url), url);
      }),
  };
  return [importer];
}

function toResult(value: unknown, url: URL): ImporterResult | null {
  if (value === null || value === undefined) return null;
  if (!isRecord(value) || !isString(value.contents))
    throw new Error(`load() returned ${describeValue(value)} instead of { contents, syntax }.`);
  const { contents, syntax, sourceMapUrl } = value;
  const language = syntax === 'indented' || syntax === 'css' ? syntax : 'scss';
  return {
    contents: withoutSpans(contents, findRegions(url.href, contents, language)),
    syntax: language,
    sourceMapUrl: sourceMapUrl instanceof URL ? sourceMapUrl : url,
  };
}
