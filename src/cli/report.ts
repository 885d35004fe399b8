import type { Build, Summary } from '../shared/output/build.js';
import { type Diagnostic, formatDiagnostic } from '../shared/base/diagnostics.js';
import type { Invocation } from './arguments.js';
import { formatSize } from './size.js';
import { formatTime, paint, print, printable, shortPath, table } from './terminal.js';

const MAX_ROWS = 40;

export function printDiagnostics({ errors, warnings }: Pick<Build, 'errors' | 'warnings'>, quiet: boolean): void {
  const { stderr } = process;
  const write = (diagnostic: Diagnostic, label: string, color: 'red' | 'yellow'): void => {
    const text = printable(formatDiagnostic(diagnostic, diagnostic.file && shortPath(diagnostic.file), `${label}: `));
    stderr.write(`${text.replace(`${label}: `, () => `${paint(stderr, color, label)}: `)}\n\n`);
  };
  for (const warning of quiet ? [] : warnings) write(warning, 'warning', 'yellow');
  for (const error of errors) write(error, 'error', 'red');
}

export async function report(
  summary: Summary,
  gzipSizes: () => Promise<number[]>,
  milliseconds: number,
  { json, quiet }: Invocation,
): Promise<void> {
  const { errors, warnings } = summary;
  const outputs = quiet && !json ? [] : summary.outputs;
  const sizes = outputs.length > 0 ? await gzipSizes() : [];
  const rows = outputs.map((output, index) => ({
    file: shortPath(output.path),
    ...output,
    bytes: output.manifest.bytes,
    gzip: sizes[index] ?? 0,
  }));
  if (json) return print(JSON.stringify({ outputs: rows, warnings, errors, milliseconds: Math.round(milliseconds) }));
  printDiagnostics(summary, quiet);
  if (errors.length > 0)
    return void process.stderr.write(
      `The build failed with ${count(errors.length, 'error')}.${errors.some(({ message }) => message.startsWith('Cannot write')) ? '' : ' No output was changed.'}\n`,
    );
  if (quiet) return undefined;

  const shown =
    rows.length > MAX_ROWS
      ? rows.toSorted((a, b) => Number(a.cached) - Number(b.cached) || b.bytes - a.bytes).slice(0, MAX_ROWS)
      : rows;
  const [header = '', ...lines] = table([
    ['file', 'size', 'gzip', 'time', ''],
    ...shown.map((row) => [
      row.file,
      formatSize(row.bytes),
      formatSize(row.gzip),
      formatTime(row.milliseconds),
      row.cached ? 'cached' : 'built',
    ]),
  ]);
  if (lines.length > 0) print([paint(process.stdout, 'dim', header), ...lines].join('\n'));
  if (shown !== rows) print(`and ${rows.length - shown.length} more; --json lists all`);
  return print(
    paint(
      process.stdout,
      'green',
      `${totalsOf(summary)} in ${formatTime(milliseconds)}${warnings.length > 0 ? `, ${count(warnings.length, 'warning')}` : ''}`,
    ),
  );
}

/** In watch mode, a type check ends after its build was reported. */
export function reportCheck(check: Build, { json, quiet }: Invocation): void {
  if (json)
    return print(JSON.stringify({ typecheck: true, outputs: [], warnings: check.warnings, errors: check.errors }));
  printDiagnostics(check, quiet);
  return quiet || !check.config?.typecheck
    ? undefined
    : print(`The type check found ${count(check.errors.length, 'error')}.`);
}

export function count(number: number, noun: string): string {
  return `${number === 0 ? 'no' : number} ${noun}${number === 1 ? '' : 's'}`;
}

function totalsOf({ outputs, pages, copies }: Summary): string {
  const more = [pages > 0 && count(pages, 'page'), copies > 0 && count(copies, 'copied file')];
  return [count(outputs.length, 'output'), ...more.filter(Boolean)].join(', ');
}
