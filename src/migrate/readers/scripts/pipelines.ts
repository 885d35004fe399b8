// Makes pipelines of a list of commands, following their pipes and redirections.
import path from 'node:path';
import { messageOf } from '../../../shared/base/diagnostics.js';
import { relativePosix } from '../../../shared/base/paths.js';
import { parseGlob } from '../../../shared/disk/glob.js';
import type { Command } from '../../commands.js';
import type { Note, Pipeline } from '../../description.js';
import type { Project } from '../../project.js';
import { below, toFile } from '../files.js';
import { BUNDLER_PROGRAMS } from './bundlers.js';
import { COMPILER_PROGRAMS } from './compilers.js';
import { COPY_PROGRAMS } from './copiers.js';
import type { Context, Job } from './job.js';
import { STYLE_PROGRAMS } from './styles.js';

export const BUILDERS = new Map(Object.entries({ ...STYLE_PROGRAMS, ...COMPILER_PROGRAMS, ...BUNDLER_PROGRAMS }));
const PROGRAMS = new Map([...BUILDERS, ...Object.entries(COPY_PROGRAMS)]);
/** They make nothing that a site serves, or have a reader of their own. */
const PASSED_OVER = /^(?:mkdirp?|make-dir|rm|rmdir|rimraf|del|del-cli|trash|echo|true|exit|sleep|gulp|grunt|mix)$/;
const OTHER_BUNDLER =
  /^(?:vite|parcel|react-scripts|vue-cli-service|ng|next|nuxt|encore|wp-scripts|tailwind(?:css)?|compass|r)$/;

export function pipelinesOf(project: Project, commands: readonly Command[], notes: Note[]): Pipeline[] {
  const pipelines: Pipeline[] = [];
  const made = new Set<string>();
  const written = new Set<string>();
  let printed: Pick<Pipeline, 'sources' | 'steps'> | undefined;
  for (const [index, command] of commands.entries()) {
    const { program, cwd, stdin, stdout, script } = command;
    const name = `npm script "${script}"`;
    const at = (file: string): string => below(cwd, file);
    const input = command.piped ? printed : stdin ? { sources: [at(stdin)], steps: [] } : undefined;
    printed = undefined;
    for (const { out } of pipelines) if (out) made.add(out).add(path.posix.dirname(out));
    if (program.startsWith('mkdir')) for (const folder of command.args) made.add(at(folder));
    if (PASSED_OVER.test(program) && !stdout) continue;
    const jobs = jobsOf({ project, command, notes, made });
    // A filter that is not known is a step like any other, and is reported as one.
    const unknown: Job[] = input ? [{ sources: [], steps: [{ plugin: program }] }] : [];
    if (!jobs && !input) notes.push(noteOn(command));
    for (const job of jobs ?? unknown) {
      const stream =
        job.sources.length > 0
          ? { sources: job.sources.map(at), steps: job.steps }
          : input && { sources: input.sources, steps: [...input.steps, ...job.steps] };
      const file = job.file ?? (job.folder || job.inPlace ? undefined : stdout);
      if (!stream) notes.push(noteOn(command));
      else if (file) {
        const appends = command.append && !job.file && written.has(at(file));
        pipelines.push(
          appends
            ? toFile(name, [at(file), { name, ...stream }], [], at(file))
            : toFile(name, stream.sources, stream.steps, at(file)),
        );
        written.add(at(file));
      } else if (job.folder) pipelines.push({ name, ...stream, base: job.base && at(job.base), out: at(job.folder) });
      else if (job.inPlace) pipelines.push(...inPlace(project, { name, ...stream }));
      else if (commands[index + 1]?.piped) printed = stream;
      else notes.push(noteOn(command, true));
    }
  }
  return pipelines;
}

function jobsOf(context: Context): Job[] | undefined {
  const { program, args } = context.command;
  // Its value is only known when the script runs.
  if (args.some((arg) => /\$(?:\w|$)|`/.test(arg))) return undefined;
  try {
    return PROGRAMS.get(program)?.(context);
  } catch (error) {
    context.notes.push({ kind: 'doubt', text: `The settings of ${program} cannot be read: ${messageOf(error)}` });
    return undefined;
  }
}

function inPlace({ root }: Project, pipeline: Pipeline): Pipeline[] {
  const names = pipeline.sources.filter((source) => typeof source === 'string');
  const excluded = names.filter((source) => source.startsWith('!'));
  return names
    .filter((source) => !excluded.includes(source))
    .map((source) => {
      const glob = parseGlob(root, source);
      return {
        ...pipeline,
        sources: [source, ...excluded],
        out: glob ? relativePosix(root, glob.base) || '.' : path.posix.dirname(source),
      };
    });
}

/** It is a doubt where scripts or stylesheets may be lost. */
function noteOn({ program, args, script }: Command, hasInput = false): Note {
  const line = [program, ...args].join(' ');
  const isOwnBuild =
    /^(?:node|sh|bash|npm|yarn|pnpm)$|\//.test(program) && /build|bundl|compil|sass|css|minif/i.test(line);
  return hasInput || isOwnBuild || PROGRAMS.has(program) || OTHER_BUNDLER.test(program)
    ? {
        kind: 'doubt',
        text: `"${line}" in the script "${script}" is not understood, so what it writes is not in the config.`,
      }
    : { kind: 'skipped', text: `"${line}" in the script "${script}" is not carried over.` };
}
