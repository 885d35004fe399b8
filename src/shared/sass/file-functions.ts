import path from 'node:path';
import type { Value } from 'sass';
import { toPosix } from '../base/paths.js';
import { expandGlob } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';
import type { Functions } from './functions.js';
import type { SassApi } from './compiler.js';

/** Relative paths start at the config file, so that the result is the same from every working folder. */
export function fileFunctions(reader: Reader, api: SassApi): Functions {
  const { base } = reader.workspace;
  const text = (value: Value | undefined): string => (value?.realNull ? value.assertString().text : '');
  const result = (file: string): Value => new api.SassString(toPosix(file), { quotes: false });
  return {
    'glob($pattern, $dir: null)': ([pattern, folder]) =>
      new api.SassList(expandGlob(reader, path.resolve(base, text(folder)), text(pattern)).map(result)),
    'basename($path, $ext: null)': ([file, extension]) => result(path.basename(text(file), text(extension))),
    'dirname($path)': ([file]) => result(path.dirname(text(file))),
    'extname($path)': ([file]) => result(path.extname(text(file))),
    'joinPath($path1, $path2)': ([first, second]) => result(path.join(text(first), text(second))),
    'resolvePath($path1, $path2)': ([first, second]) => {
      if (text(first).startsWith('/')) return result(path.posix.resolve(text(first), text(second)));
      // The result names this checkout.
      reader.limitReuse('memory');
      return result(path.resolve(base, text(first), text(second)));
    },
  };
}
