// The outputs of rules that copy.
import path from 'node:path';
import { nameHash } from '../base/hash.js';
import type { Jobs } from '../cache/jobs.js';
import { Task } from '../cache/task.js';
import type { CompiledRule } from '../pipeline/rules.js';
import { outputStem } from '../plan/names.js';
import type { OutputFile } from './bundle.js';

/** `jobs` keeps those of the last build, so that an unchanged file is not read again. */
export function copiesOf(jobs: Jobs, { rule, out, units }: CompiledRule): Promise<OutputFile[]> {
  const copies = (rule.copies ? units : []).map(({ source }) => {
    const target = {
      stem: path.join(out, outputStem(rule, source)),
      hash: rule.settings.hash,
      origin: `${rule.key} (${jobs.workspace.name(source.file)})`,
    };
    return new Task(jobs).job('copy', source.file, target, (reader, file, { stem, hash, origin }): OutputFile => {
      const contents = reader.bytes(file);
      const stablePath = stem + path.extname(file);
      const hashed = hash ? `${stem}-${nameHash(contents)}${path.extname(file)}` : stablePath;
      return { path: hashed, contents, role: 'copy', origin, stablePath };
    });
  });
  return Promise.all(copies);
}
