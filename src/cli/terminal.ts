import { relativePosix } from '../shared/base/paths.js';

const COLORS = { red: 31, green: 32, yellow: 33, dim: 2 } as const;
const PROGRESS_AFTER_MS = 700;

export function paint(stream: NodeJS.WriteStream, color: keyof typeof COLORS, text: string): string {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const isOn = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb');
  return isOn ? `\u001b[${COLORS[color]}m${text}\u001b[0m` : text;
}

/** File names and messages come from the project, and must not be able to send commands to a terminal. */
export function printable(text: string): string {
  return text.replaceAll(/(?![\n\t])\p{Cc}/gu, '?');
}

/** Reaches the standard output also while it is reserved. */
export const writeOutput: NodeJS.WriteStream['write'] = process.stdout.write.bind(process.stdout);

/** Sends what other code prints, such as a transform, to the standard error. */
export function reserveOutput(isReserved: boolean): void {
  process.stdout.write = isReserved ? divert : writeOutput;
}

/** Never asks its caller to wait, since "drain" would come from the other stream. */
function divert(...args: unknown[]): boolean {
  Reflect.apply(process.stderr.write.bind(process.stderr), undefined, args);
  return true;
}

export function print(text: string): void {
  writeOutput(`${text}\n`);
}

export function shortPath(file: string): string {
  return printable(relativePosix(process.cwd(), file)).replaceAll('\n', '?');
}

export function formatTime(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

/** The first column is set to the left, the others to the right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    rows.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(widths[0] ?? 0) : cell.padStart(widths[column] ?? 0)))
      .join('  ')
      .trimEnd(),
  );
}

/** Shows a running clock on a terminal once a build takes long. Returns the function that removes it. */
export function showProgress(): () => void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return () => undefined;
  const started = performance.now();
  let isShown = false;
  const timer = setInterval(() => {
    const elapsed = performance.now() - started;
    isShown ||= elapsed > PROGRESS_AFTER_MS;
    if (isShown) stderr.write(`\rBuilding... ${(elapsed / 1000).toFixed(1)} s`);
  }, 100).unref();
  return () => {
    clearInterval(timer);
    if (isShown) stderr.write('\r\u001b[K');
    isShown = false;
  };
}
