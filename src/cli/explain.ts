import path from 'node:path';
import type { Build } from '../shared/output/build.js';
import { Bundler } from '../shared/bundler.js';
import type { CompiledRule } from '../shared/pipeline/rules.js';
import type { Unit } from '../shared/pipeline/unit.js';
import { isInside, realPath, resolveTyped } from '../shared/base/paths.js';
import { kindOf } from '../shared/plan/kinds.js';
import { freshStat } from '../shared/disk/disk.js';
import type { Invocation } from './arguments.js';
import { gzipSize } from './gzip.js';
import { count, printDiagnostics } from './report.js';
import { formatSize, paint, print, printable, shortPath, table } from './terminal.js';

/** Builds in memory, and tells what came of it. */
export async function explain({ options, operand, json, quiet }: Invocation): Promise<number> {
  const bundler = new Bundler(options);
  const build = await bundler.build();
  await bundler.dispose();
  const { errors, warnings } = build;
  const asked = operand === undefined ? undefined : locateTyped(build, operand);
  const shown = warnings.filter(({ file }) => !asked || file === asked.real);
  if (!json) printDiagnostics({ errors, warnings: shown }, quiet);
  const details = asked ? explainFile(build, asked.file, asked.real, json) : await explainOutputs(build, json);
  if (json) print(JSON.stringify({ ...details, warnings, errors }));
  return errors.length > 0 ? 1 : 0;
}

async function sizesOf({
  source,
  scripts = [],
  style,
  dependencies = [],
}: Unit): Promise<{ file: string; raw: number; bytes: number; gzip: number; imports: number }> {
  const contents = Buffer.from(style?.code ?? scripts.map(({ piece }) => piece.code).join('\n'));
  return {
    file: shortPath(source.file),
    raw: freshStat(source.file)?.size ?? 0,
    bytes: contents.length,
    gzip: await gzipSize(contents),
    imports: dependencies.length,
  };
}

async function explainOutputs(build: Build, json: boolean): Promise<object> {
  const outputs = await Promise.all(
    build.outputs.map(async ({ files: [bundle], spec, units, manifest }) => ({
      file: shortPath(bundle?.path ?? spec.stablePath),
      rule: spec.origin,
      bytes: manifest.bytes,
      gzip: bundle ? await gzipSize(bundle.contents) : 0,
      sources: await Promise.all(units.map(sizesOf)),
    })),
  );
  for (const { file, rule, bytes, gzip, sources } of json ? [] : outputs) {
    const rows = sources.map((each, index) => [
      `  ${index + 1}. ${each.file}${each.imports > 0 ? ` (+${count(each.imports, 'import')})` : ''}`,
      ...[each.raw, each.bytes, each.gzip].map(formatSize),
    ]);
    const [header = '', ...lines] = table([
      [`${file}, from ${printable(rule)}`, 'source', 'output', 'gzip'],
      ...rows,
      ['  total', '', formatSize(bytes), formatSize(gzip)],
    ]);
    print(`${[paint(process.stdout, 'green', header), ...lines].join('\n')}\n`);
  }
  return { outputs };
}

/** A path may start at the working folder or at the config. */
function locateTyped({ config }: Build, typed: string): { file: string; real: string } {
  const places = [process.cwd(), config?.base ?? '.'].map((folder) => resolveTyped(folder, typed));
  const file = places.find((each) => freshStat(each)) ?? places[0] ?? typed;
  return { file, real: realPath(file) };
}

function explainFile(build: Build, file: string, real: string, json: boolean): object {
  const output = build.files.find((each) => each.path === real);
  const rules = build.rules.map((rule) => ({ rule: rule.rule.key, ...verdict(build, rule, file, real) }));
  let note: string | undefined;
  if (output) note = `is written by rulebundle, from ${output.origin}`;
  else if (!freshStat(file)) note = 'does not exist';
  else if (real === build.config?.file) note = 'is the config';
  if (!json)
    print(
      [
        `${shortPath(file)}${note ? ` ${note}.` : ''}`,
        ...(note ? [] : rules.map(({ rule, reason }) => printable(`  ${rule} ${reason}.`))),
      ].join('\n'),
    );
  return { file: shortPath(file), note, rules };
}

function verdict(
  { outputs }: Build,
  { units, skipped }: CompiledRule,
  file: string,
  real: string,
): { taken: boolean; reason: string } {
  const where = (unit: Unit): string => {
    const output = outputs.find((each) => each.units.includes(unit));
    return output
      ? `, as source ${output.units.indexOf(unit) + 1} of ${output.units.length} in ${shortPath(output.spec.stablePath)}`
      : '';
  };
  const own = units.find(({ source }) => source.real === real);
  if (own)
    return { taken: true, reason: `takes it through ${own.source.by.key} ("${own.source.by.text}")${where(own)}` };
  const holds = ({ task, dependencies = [], style }: Unit): boolean =>
    [...dependencies, ...(style?.assets.map(({ source }) => source) ?? [])].some(
      (name) => realPath(task.workspace.resolve(name)) === real,
    );
  const importer = units.find(holds);
  if (importer)
    return { taken: true, reason: `takes it because ${shortPath(importer.source.file)} imports it${where(importer)}` };
  const skip =
    skipped.find((each) => each.path === file || each.path === real) ??
    skipped.find((each) => isInside(each.path, real));
  if (skip) return { taken: false, reason: `skips it: ${skip.reason}` };
  if (freshStat(file)?.isDirectory()) {
    const inside = units.filter(({ source }) => isInside(real, source.real));
    return { taken: inside.length > 0, reason: `takes ${count(inside.length, 'file')} from this folder` };
  }
  return {
    taken: false,
    reason: kindOf(file)
      ? 'does not reach it: none of its paths leads to the file'
      : `skips it: a ${path.extname(file)} file is neither a script nor a stylesheet`,
  };
}
