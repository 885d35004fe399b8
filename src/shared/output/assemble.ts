// Groups a rule's pieces into outputs and joins them.
import path from 'node:path';
import type { CompiledRule } from '../compile/rules.js';
import type { Unit } from '../compile/unit.js';
import { BuildError } from '../diagnostics.js';
import { byCodePoint } from '../paths.js';
import { isStyleKind } from '../rules/kinds.js';
import { outputStem } from '../rules/plan.js';
import { findClashes, findLateFunctions } from '../scripts/classic/clashes.js';
import { laterLexicals, warnOfEarlyUses } from '../scripts/classic/early-uses.js';
import { joinScripts } from '../scripts/join.js';
import type { ScriptPiece } from '../scripts/piece.js';
import { encode } from '../source/concatenate.js';
import type { Mapped } from '../source/draft.js';
import { Reader } from '../source/reader.js';
import { joinStyles } from '../styles/join.js';
import type { BuildContext } from '../task.js';
import { type OutputFile, outputFiles, type OutputSpec } from './files.js';
import type { Manifest } from './manifest.js';

export interface Assembled {
  readonly spec: OutputSpec;
  readonly manifest: Manifest;
  /** The bundle comes first. */
  readonly files: readonly OutputFile[];
  readonly units: readonly Unit[];
}

/** Keeps the last build's outputs, so that one whose pieces are all the same is not joined again. */
export class Assembler {
  #earlier = new Map<string, { pieces: readonly Mapped[]; made: Pick<Assembled, 'files' | 'manifest'> }>();

  async assemble(context: BuildContext, rules: readonly CompiledRule[]): Promise<Assembled[]> {
    const { config, jobs } = context;
    const wantMap = config.sourcemap !== false;
    const earlier = this.#earlier;
    this.#earlier = new Map();
    const results = await Promise.allSettled(
      rules.flatMap(groupsOf).map(async ({ compiled, units, type, stem }): Promise<Assembled> => {
        const { rule, out } = compiled;
        const styles = units.flatMap(({ style }) => style ?? []);
        const pieces = type === 'js' ? await scriptPieces(context, units) : styles;
        const assets = new Map(styles.flatMap((piece) => piece.assets).map((asset) => [asset.target, asset]));
        const sources = units.map(({ source }) => jobs.workspace.name(source.file));
        const named = new Set(sources);
        const spec: OutputSpec = {
          type,
          stablePath: path.join(out, `${stem}.${type}`),
          configuredFolder: path.join(rule.out.absolute, path.dirname(stem)),
          origin: rule.join ? rule.key : `${rule.key} (${sources[0]})`,
          minimized: config.minimize,
          sources,
          dependencies: [...new Set(units.flatMap(({ dependencies = [] }) => dependencies))]
            .filter((name) => !named.has(name))
            .toSorted(byCodePoint),
          assets: [...assets.keys()]
            .map((target) => path.posix.relative(`/_/_/_/_/${path.posix.dirname(stem)}`, `/_/_/_/_/${target}`))
            .toSorted(byCodePoint),
        };

        const key = JSON.stringify([spec, config.hash, config.sourcemap]);
        const known = earlier.get(key);
        let made =
          known?.pieces.length === pieces.length && known.pieces.every((piece, index) => piece === pieces[index])
            ? known.made
            : undefined;
        if (!made) {
          const [only] = pieces;
          const joined =
            type === 'css'
              ? encode(joinStyles(styles, wantMap))
              : !rule.join && only && pieces.length === 1
                ? encode(only)
                : joinScripts(pieces, config.minimize, wantMap);
          const { files, manifest } = outputFiles(config, spec, joined);
          const reader = new Reader(jobs.workspace);
          const copies = [...assets.values()].map(({ source, target }): OutputFile => ({
            path: path.join(out, target),
            contents: reader.bytes(jobs.workspace.resolve(source)),
            role: 'asset',
            origin: source,
          }));
          made = { files: [...files, ...copies], manifest };
        }
        this.#earlier.set(key, { pieces, made });
        return { ...made, spec, units };
      }),
    );
    const failures = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
    if (failures.length > 0)
      throw failures.every((error) => error instanceof BuildError)
        ? new BuildError(failures.flatMap(({ errors }) => errors))
        : failures[0];
    return results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  }
}

interface Group {
  readonly compiled: CompiledRule;
  readonly units: readonly Unit[];
  readonly type: 'js' | 'css';
  readonly stem: string;
}

function groupsOf(compiled: CompiledRule): Group[] {
  return (['js', 'css'] as const).flatMap((type) => {
    const all = compiled.units.filter(({ source }) => isStyleKind(source.kind) === (type === 'css'));
    return (compiled.rule.join ? [all] : all.map((unit) => [unit])).flatMap((units) =>
      units[0] ? { compiled, units, type, stem: outputStem(compiled.rule, units[0].source) } : [],
    );
  });
}

async function scriptPieces({ jobs }: BuildContext, units: readonly Unit[]): Promise<ScriptPiece[]> {
  const parts = units.flatMap(({ scripts = [], task }) => scripts.map((part) => ({ ...part, task })));
  const pieces = parts.map(({ piece }) => piece);
  const errors = findClashes(jobs.workspace, pieces);
  if (errors.length > 0) throw new BuildError(errors);
  const late = findLateFunctions(pieces);
  const later = laterLexicals(pieces);
  return Promise.all(
    parts.map(async ({ piece, withLate, task }, index) => {
      const names = later[index] ?? [];
      const file = jobs.workspace.resolve(piece.name);
      if (names.length > 0) await task.run('early', file, names, (reader) => warnOfEarlyUses(reader, file, names));
      const again = late[index]?.length ? await withLate?.(late[index]) : undefined;
      return again === undefined || again === 'module' ? piece : again;
    }),
  );
}
