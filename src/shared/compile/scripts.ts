import path from 'node:path';
import type { Config } from '../config/load.js';
import { isDefined } from '../guards.js';
import { digest } from '../hash.js';
import { inPackage, resolveTyped } from '../paths.js';
import type { RulePlan } from '../rules/plan.js';
import type { PlannedSource } from '../rules/select.js';
import { type ClassicSettings, compileClassic, compileClassicFile } from '../scripts/classic/compile.js';
import { joinScripts } from '../scripts/join.js';
import { combine } from '../scripts/modules/combine.js';
import { type ScriptPiece, scriptSettings } from '../scripts/piece.js';
import { lowestTarget } from '../scripts/target.js';
import { type Transpiled, transpileProgram } from '../scripts/typescript/program.js';
import { type FileFacts, inspectTypeScript, referenceOrder } from '../scripts/typescript/references.js';
import { emitOptions, type TypeScriptProjects, type TypeScriptSettings } from '../scripts/typescript/settings.js';
import { Draft } from '../source/draft.js';
import { type BuildContext, Task } from '../task.js';
import type { Compiled, ScriptPart } from './unit.js';

/** Compiles the script sources of one rule. */
export class ScriptCompiler {
  readonly #config: Config;
  readonly #entries: Map<PlannedSource, TypeScriptSettings>;
  readonly #classic: ClassicSettings;
  #orders: Promise<Map<PlannedSource, string[]>> | undefined;

  constructor(
    private readonly context: BuildContext,
    private readonly plan: RulePlan,
    private readonly projects: TypeScriptProjects,
  ) {
    const { config } = context;
    const entries = plan.sources.filter(({ kind }) => kind === 'typescript' || kind === 'module');
    this.#config = config;
    this.#entries = new Map(entries.map((source) => [source, projects.for(source.file)]));
    // A bundle is only as old as its newest part, so the entries' target limits the minimizer for all.
    const targets = config.target
      ? [config.target]
      : [projects.named, ...this.#entries.values()].map((settings) => settings?.target);
    this.#classic = { ...scriptSettings(config, config.target, lowestTarget(targets)), alone: !plan.rule.join };
  }

  async compile(task: Task, source: PlannedSource): Promise<Compiled> {
    if (source.kind === 'script') {
      const piece = await compileClassicFile(task, source.file, this.#classic);
      if (piece !== 'module')
        return {
          scripts: [{ piece, withLate: (late) => compileClassicFile(task, source.file, { ...this.#classic, late }) }],
        };
      if (source.scanned) return { isStrayModule: true };
    }
    const settings = this.#entries.get(source) ?? this.projects.for(source.file);
    const { rule } = this.plan;
    const isOwn = !inPackage(task.workspace.name(source.file));
    const named =
      settings.origin === 'tsconfig' ? [settings.outDir, rule.compiledOut.ts] : [rule.compiledOut.ts, settings.outDir];
    const folder = named.find(isDefined) ?? (this.#config.legacy && isOwn ? path.dirname(source.file) : undefined);
    const isScript = source.kind === 'typescript' && !(await inspect(task, task.workspace.name(source.real))).isModule;
    const { combined, ...compiled } = await (isScript
      ? this.#globalScript(task, source, settings, folder !== undefined)
      : this.#module(task, source, settings, folder !== undefined));
    const { tsconfig, options } = settings;
    return {
      ...compiled,
      intermediate:
        folder === undefined || combined === undefined
          ? undefined
          : { folder, extension: '.combined.js', text: combined },
      mirrors: [
        rule.compiledOut.ts,
        tsconfig && options.outDir ? resolveTyped(path.dirname(tsconfig.path), options.outDir) : undefined,
      ].filter(isDefined),
    };
  }

  async #module(
    task: Task,
    { real }: PlannedSource,
    typescript: TypeScriptSettings,
    keepCombined: boolean,
  ): Promise<Compiled & { combined?: string }> {
    const { tsconfig, options } = typescript;
    const settings = {
      ...scriptSettings(this.#config, this.#config.target ?? typescript.target, this.#classic.ceiling),
      globals: this.plan.rule.globals,
      compilerOptions: emitOptions(typescript),
      keepCombined,
    };
    const paths = tsconfig && [
      task.workspace.name(tsconfig.path),
      options.baseUrl,
      options.paths,
      options.emitDecoratorMetadata,
      tsconfig.pathsBase && task.workspace.name(tsconfig.pathsBase),
    ];
    const { piece, ...chain } = await task.run('module', real, [settings, paths], (reader) =>
      combine(reader, this.context.esbuild, real, tsconfig, settings),
    );
    return { ...chain, scripts: [{ piece }] };
  }

  async #globalScript(
    task: Task,
    source: PlannedSource,
    typescript: TypeScriptSettings,
    keepCombined: boolean,
  ): Promise<Compiled & { combined?: string }> {
    const own = await orderOf(task, source);
    const target = this.#config.target ?? typescript.target;
    // The entries of a joining rule are one program, in which each file comes once.
    const others = this.plan.rule.join ? [...(await (this.#orders ??= this.#allOrders()))] : [[source, own] as const];
    const program = others.filter(([entry]) => this.#entries.get(entry) === typescript).flatMap(([, order]) => order);
    const earlier = new Set(
      others
        .slice(
          0,
          others.findIndex(([entry]) => entry === source),
        )
        .flatMap(([, order]) => order),
    );
    const files = (await this.#transpile(task, [...new Set(program)], typescript)).filter(
      ({ name }) => own.includes(name) && !earlier.has(name),
    );
    const settings = { ...this.#classic, target, alone: this.#classic.alone && files.length === 1 };
    const part = async (file: Transpiled, given: ClassicSettings): Promise<ScriptPart> => {
      const withLate = (late?: readonly string[]): Promise<ScriptPiece> => this.#finish(task, file, { ...given, late });
      return { piece: await withLate(), withLate };
    };
    const unminimized = async (): Promise<string> => {
      const alone = await this.#transpile(task, own, typescript);
      const parts = await Promise.all(
        alone.map((file) => part(file, { ...settings, minimize: false, sourcemap: false, alone: alone.length === 1 })),
      );
      return joinScripts(
        parts.map(({ piece }) => piece),
        false,
        false,
      ).bytes.toString();
    };
    return {
      scripts: await Promise.all(files.map((file) => part(file, settings))),
      dependencies: own.slice(0, -1),
      combined: keepCombined ? await unminimized() : undefined,
    };
  }

  /** An entry that fails reports that itself. */
  async #allOrders(): Promise<Map<PlannedSource, string[]>> {
    const entries = this.plan.sources.filter(({ kind }) => kind === 'typescript');
    return new Map(
      await Promise.all(
        entries.map(
          async (entry) => [entry, await orderOf(new Task(this.context), entry).catch((): string[] => [])] as const,
        ),
      ),
    );
  }

  #transpile(task: Task, files: readonly string[], typescript: TypeScriptSettings): Promise<Transpiled[]> {
    const { alwaysStrict, strict } = typescript.options;
    const { sourcemap, keepLicenses } = this.#classic;
    const settings = {
      files,
      compilerOptions: emitOptions(typescript),
      alwaysStrict: alwaysStrict ?? strict ?? false,
      sourcemap,
      keepLicenses,
    };
    return task.run('program', task.workspace.resolve(files.at(-1) ?? '.'), settings, (reader) =>
      transpileProgram(reader, this.context.esbuild, settings),
    );
  }

  #finish(task: Task, transpiled: Transpiled, settings: ClassicSettings): Promise<ScriptPiece> {
    const file = task.workspace.resolve(transpiled.name);
    return task.run('transpiled', file, [settings, digest(JSON.stringify(transpiled))], async (reader) => {
      const draft = Draft.from(settings.sourcemap ? transpiled : { code: transpiled.code });
      const piece = await compileClassic(reader, this.context.esbuild, file, draft, {
        ...settings,
        helpers: transpiled.helpers,
      });
      if (piece === 'module')
        throw new Error('This file needs an import, such as the JSX runtime. Add "export {}" to make it a module.');
      return piece;
    });
  }
}

function inspect(task: Task, name: string): Promise<FileFacts> {
  const file = task.workspace.resolve(name);
  return task.run('inspect', file, null, (reader) => inspectTypeScript(reader, file));
}

function orderOf(task: Task, { real }: PlannedSource): Promise<string[]> {
  return referenceOrder(task.workspace.name(real), (name) => inspect(task, name));
}
