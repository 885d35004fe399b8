import type { Command } from '../../commands.js';
import type { Note, Step } from '../../description.js';
import type { Project } from '../../project.js';
import { below, isFolder } from '../files.js';

/** What one command does. Its paths start where it runs. With no sources it reads its input, and with no target it prints. */
export interface Job {
  readonly sources: readonly string[];
  readonly steps: readonly Step[];
  readonly file?: string;
  readonly folder?: string;
  readonly base?: string;
  /** Each source is overwritten, or gets its result beside it. */
  readonly inPlace?: boolean;
}

export interface Context {
  readonly project: Project;
  readonly command: Command;
  readonly notes: Note[];
  /** The folders that earlier commands made. */
  readonly made: ReadonlySet<string>;
}

/** Gives nothing for a form of the command that it does not understand. */
export type Program = (context: Context) => Job[] | undefined;

export interface Flags {
  /** The arguments that are neither flags nor their values. */
  readonly words: readonly string[];
  readonly has: (...names: string[]) => boolean;
  readonly all: (...names: string[]) => string[];
  readonly get: (...names: string[]) => string | undefined;
}

/** `valued` lists the flags that take the next word. Any flag can have a value after `=`, and `-cm` is also `-c -m`. */
export function flagsOf({ command: { args } }: Context, valued = ''): Flags {
  const takes = new Set(valued.split(' '));
  const words: string[] = [];
  const given: [name: string, value: string | undefined][] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? '';
    const [, dashes, name = '', value] = /^(--?)([^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    if (!dashes) words.push(arg);
    else {
      const names = dashes === '-' && /^[a-z]{2,4}$/i.test(name) ? [name, ...name.split('')] : [name];
      const taken = value ?? (takes.has(names.at(-1) ?? '') ? args[++index] : undefined);
      given.push(
        ...names.map((each, at): [string, string | undefined] => [each, at === names.length - 1 ? taken : undefined]),
      );
    }
  }
  const all = (...names: string[]): string[] =>
    given.flatMap(([name, value]) => (names.includes(name) && value ? [value] : []));
  return {
    words,
    has: (...names) => given.some(([name, value]) => names.includes(name) && value !== 'false'),
    all,
    get: (...names) => all(...names).at(-1),
  };
}

export function namesFolder({ project, command }: Context, name: string): boolean {
  if (name.endsWith('/') || isFolder(project, below(command.cwd, name))) return true;
  return !/[*?{]|[^./]\.\w+$/.test(name);
}

/** A folder stands for its files that match a glob. */
export function filesOf(context: Context, names: readonly string[], glob: string): string[] {
  return names.map((name) => (namesFolder(context, name) ? below(name, glob) : name));
}

export function targetOf(context: Context, name: string | undefined): Pick<Job, 'file' | 'folder'> {
  return name === undefined ? {} : namesFolder(context, name) ? { folder: name } : { file: name };
}

export function doubt({ notes, command }: Context, text: string): void {
  notes.push({ kind: 'doubt', text: `In the script "${command.script}", ${text}` });
}
