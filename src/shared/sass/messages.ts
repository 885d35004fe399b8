import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { type Diagnostic, type Location, locateLine } from '../base/diagnostics.js';
import { inPackage } from '../base/paths.js';
import { countLineBreaks } from '../text/concatenate.js';
import type { SassMessage, Span } from './compiler.js';
import type { SassLoader } from './loader.js';

function place(loader: SassLoader, file: string, line: number, column: number): Location {
  const own = file === loader.entry ? line - countLineBreaks(loader.settings.prelude ?? '') : line;
  return own < 1 ? { file } : locateLine(file, loader.sources.get(file)?.text, own, column);
}

/** The places in a Sass stack trace that lie in files, innermost first. */
function framesOf(loader: SassLoader, cwd: string, stack = ''): Location[] {
  return stack.split('\n').flatMap((frame) => {
    const [, name = '', line, column] = /^\s*(.+?) (\d+):(\d+)\s/.exec(`${frame} `) ?? [];
    if (!line || /^(?!file:)[a-z][\w+.-]+:/i.test(name)) return [];
    return place(
      loader,
      name.startsWith('file:') ? fileURLToPath(name) : path.resolve(cwd, name),
      Number(line),
      Number(column),
    );
  });
}

function locateSpan(loader: SassLoader, cwd: string, span: Span | undefined, stack: string | undefined): Location {
  if (span?.url?.protocol !== 'file:') return framesOf(loader, cwd, stack)[0] ?? { file: loader.entry };
  const at = place(loader, fileURLToPath(span.url.href), span.start.line + 1, span.start.column + 1);
  return { ...at, lineText: at.lineText ?? span.context?.split('\n', 1)[0] };
}

export function describeError(loader: SassLoader, cwd: string, { text, span, stack }: SassMessage): Diagnostic {
  const at = locateSpan(loader, cwd, span, stack);
  const message = text.replace(/^(?:Error: )+/, '');
  if (loader.settings.prelude && span?.url?.protocol === 'file:' && at.line === undefined)
    return { message: `In sass.prelude: ${message} (${span.text})`, remedy: 'Correct the prelude.', file: at.file };
  if (message.startsWith("Can't find stylesheet")) {
    return {
      message: `Can't find stylesheet to import: ${span?.text ?? ''}`,
      remedy: 'Correct the name, install the package, or add its folder to sass.load_paths.',
      ...at,
    };
  }
  const callers = framesOf(loader, cwd, stack)
    .filter(({ file, line }) => file !== at.file || line !== at.line)
    .slice(0, 5);
  const trace = callers
    .map(({ file = '', line }) => (line ? `${loader.reader.name(file)}:${line}` : 'sass.prelude'))
    .join(', from ');
  return {
    message,
    remedy: trace
      ? `Correct the stylesheet here, or where it is reached from: ${trace}.`
      : 'Correct the stylesheet at this place.',
    ...at,
  };
}

/** Collects every warning. Unless `verbose`, deprecations carry their id, by which the build folds them. */
export function warningCollector(
  loader: SassLoader,
  cwd: string,
  settings: { quietDeps: boolean; verbose: boolean },
  warnings: Diagnostic[],
): (message: SassMessage) => void {
  const report = (text: string, at: Location, kind?: string): void => {
    if (settings.quietDeps && at.file && inPackage(loader.reader.name(at.file))) return;
    const [message = '', ...more] = text.trim().split(kind ? /\n+/ : /\n\n+/);
    const silence = kind ? [`To hide it, add "${kind}" to sass.silence_deprecations.`] : [];
    const remedy = [...more, ...silence].join('\n') || undefined;
    warnings.push({ message, remedy, ...at, ...(kind && !settings.verbose && { deprecation: kind }) });
  };
  return ({ text, span, stack, deprecation }) => report(text, locateSpan(loader, cwd, span, stack), deprecation);
}
