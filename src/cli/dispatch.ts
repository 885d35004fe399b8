import { messageOf } from '../shared/base/diagnostics.js';
import { ownVersion, prepareLibraries } from '../shared/base/libraries.js';
import { type Invocation, parseArguments, UsageError } from './arguments.js';
import type { Outcome } from './build.js';
import { helpText } from './help.js';
import { run } from './run.js';
import { print, printable, reserveOutput } from './terminal.js';

/** Runs one command line. `withoutCommand` handles a line that names none. */
export async function dispatch(
  args: readonly string[],
  withoutCommand: (invocation: Invocation) => Promise<Outcome>,
): Promise<Outcome> {
  try {
    const invocation = parseArguments(args);
    const { command, operand } = invocation;
    reserveOutput(invocation.json || invocation.dryRun);
    await prepareLibraries();
    if (command === undefined) return await withoutCommand(invocation);
    if (command === 'build' || command === 'run') return await run(invocation);
    if (command === 'init') return { status: await (await import('./init.js')).init(invocation) };
    if (command === 'explain') return { status: await (await import('./explain/index.js')).explain(invocation) };
    print(command === 'version' ? ownVersion() : helpText(operand));
    return { status: 0 };
  } catch (error) {
    const isUsage = error instanceof UsageError;
    process.stderr.write(
      `error: ${printable(messageOf(error))}\n${isUsage ? 'Run "rulebundle help" for the commands and flags.\n' : ''}`,
    );
    return { status: isUsage ? 2 : 1 };
  }
}
