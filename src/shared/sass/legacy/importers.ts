import path from 'node:path';
import type { CanonicalizeContext, Importer } from 'sass';
import { fail } from '../../base/diagnostics.js';
import { isCallable, isRecord, isString } from '../../base/guards.js';
import { expandGlob } from '../../disk/glob.js';
import { type SassLoader, syntaxOf } from '../loader.js';
import { type Call, callUserCode, describeValue, type Named, withCallback } from '../user-code.js';
import { loadAsWritten } from './spelling.js';

/** Also the null of `sassTypes` or of an old Sass package, which goes by its class's name or prints as `null`. */
function isPass(result: unknown): boolean {
  if (!isRecord(result)) return result === null || result === undefined || result === false;
  const print: unknown = Reflect.get(result, 'toString');
  return result.constructor?.name === 'SassNull' || (isCallable(print) && print.call(result) === 'null');
}

/** Wraps an importer in the style of node-sass. `options` is what it sees as `this.options`. */
export function legacyImporter(
  loader: SassLoader,
  { value, label }: Named,
  loadPaths: readonly string[],
  options: object,
): Importer<'async'> {
  if (!isCallable(value))
    fail(
      `Cannot use ${label}: it is ${describeValue(value)}, not a function.`,
      'Give a function (url, prev, done). An importer object belongs in "importers".',
    );
  const { reader } = loader;

  const interpret = (result: unknown, url: string, call: Call, context: CanonicalizeContext): URL | null => {
    if (result instanceof Error) throw result;
    if (isPass(result)) {
      call.tracked = true;
      return null;
    }
    const asker = loader.asker(context);
    if (Array.isArray(result)) {
      const rule = context.fromImport ? '@import' : '@forward';
      const loads = result.flatMap((each) => interpret(each, url, call, context) ?? []);
      call.tracked &&= loads.every(({ protocol }) => protocol === 'file:');
      const contents = loads.map(({ href }) => `${rule} ${JSON.stringify(href)};\n`).join('');
      return loader.virtual(url, { contents, beside: asker });
    }
    const folders = [path.dirname(asker), reader.workspace.base, ...loadPaths];
    const { file, contents } = isRecord(result) ? result : { file: undefined, contents: undefined };
    if (isString(contents) || Buffer.isBuffer(contents)) {
      // Most importers make their text from the files that the URL names, so those are watched.
      for (const folder of folders) {
        reader.watch(path.resolve(folder, isString(file) ? file : url));
        if (url.includes('*')) expandGlob(reader, folder, url);
      }
      const beside = isString(file) ? path.resolve(path.dirname(asker), file) : asker;
      return loader.virtual(isString(file) ? reader.name(beside) : url, {
        contents: String(contents),
        syntax: isString(file) && syntaxOf(file) === 'indented' ? 'indented' : 'scss',
        beside,
        prev: isString(file) ? file : url,
      });
    }
    if (
      isRecord(result) &&
      Object.getPrototypeOf(result) === Object.prototype &&
      file === undefined &&
      contents === undefined
    ) {
      call.tracked = true;
      return loader.virtual(url, { contents: '', beside: asker });
    }
    if (!isString(file))
      throw new Error(`it returned ${describeValue(result)} instead of { file }, { contents } or null.`);
    const found = loader.find(
      folders.map((folder) => path.resolve(folder, file)),
      context,
    );
    // Importers hand back the URL unchanged to say that it is not theirs. Those for Dart Sass expect no relative loads.
    if (!found && file !== url && !loader.find([path.resolve(path.dirname(asker), url)], context))
      throw new Error(`it returned the file "${file}", which does not exist.`);
    call.tracked = true;
    return found ? loader.urlOf(found, context) : null;
  };

  return loader.importer((encoded, context) =>
    callUserCode(reader, label, async (call) => {
      const url = loadAsWritten(loader, encoded, context);
      const prev = loader.virtualSheet(context.containingUrl?.href ?? '')?.prev ?? loader.asker(context);
      const self = Object.assign(call, { options, fromImport: context.fromImport });
      const result = await withCallback(
        (done) => value.call(self, url, prev, done),
        value.length > 2 || (value.length === 0 && /\barguments\b|\.\.\./.test(String(value))),
      );
      return interpret(result, url, call, context);
    }),
  );
}
