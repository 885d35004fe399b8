import path from 'node:path';
import { fail } from '../base/diagnostics.js';
import { isDefined } from '../base/guards.js';
import { inPackage, resolveTyped } from '../base/paths.js';
import type { Task } from '../cache/task.js';
import type { RulePlan } from '../plan/plan.js';
import type { PlannedSource } from '../plan/select.js';
import { templateScript } from '../scripts/angular/template.js';
import { joinScripts } from '../scripts/join.js';
import type { Fit, ScriptPiece, ScriptSettings, Transpiled } from '../scripts/script.js';
import { enginesOf, hostDefines, versionsOf, warningsOfSyntax } from '../scripts/modules/host.js';
import { lowestOf, lowestTarget } from '../scripts/target.js';
import { transpileProgram } from '../scripts/typescript/program.js';
import { type FileFacts, inspectTypeScript, referenceOrder } from '../scripts/typescript/references.js';
import { emitOptions, type TypeScriptProjects, type TypeScriptSettings } from '../scripts/typescript/settings.js';
import { hasCode } from '../text/comments.js';
import type { Inserts } from '../text/directives.js';
import { CHAIN, CLASSIC, compileScript } from './scripts.js';
import type { Compiled, Compilers, ScriptPart } from './unit.js';

/** Sends each script of one rule on the way that suits it. */
export class ScriptSources {
  readonly #entries: Map<PlannedSource, TypeScriptSettings>;
  readonly #settings: ScriptSettings;
  #orders: Promise<Map<PlannedSource, string[]>> | undefined;

  constructor(
    private readonly plan: RulePlan,
    private readonly projects: TypeScriptProjects,
    private readonly compilers: Compilers,
  ) {
    const { settings, join } = plan.rule;
    const entries = plan.sources.filter(({ kind }) => kind === 'typescript' || kind === 'module');
    this.#entries = new Map(entries.map((source) => [source, projects.for(source.file)]));
    // A bundle is only as old as its newest part, so the entries' target limits the minimizer for all.
    const targets = settings.target
      ? [settings.target]
      : [projects.named?.target, ...Array.from(this.#entries.values(), (each) => this.#targetOf(each))];
    this.#settings = {
      ...settings,
      // What a browser's version allows is not known here.
      ceiling: lowestTarget([
        ...targets,
        this.#entries.size > 0 && enginesOf(settings.hostModules).length > 0 ? 'es2015' : undefined,
      ]),
      alone: !join && !hasCode(settings.banner.js) && !hasCode(settings.footer.js),
    };
  }

  async compile(task: Task, source: PlannedSource): Promise<Compiled> {
    if (source.template) {
      const transpiled = await task.job('template', source.file, source.template, templateScript);
      const part = await this.#classic(task, source.file, { ...this.#settings, transpiled, ngAnnotate: false });
      return { scripts: part && [part] };
    }
    if (source.kind === 'script') {
      const part = await this.#classic(task, source.file, this.#settingsFor(source));
      if (part) return { scripts: [part], dependencies: source.inserts && namesIn(source.inserts) };
      if (source.scanned) return { isStrayModule: true };
    }
    const settings = this.#entries.get(source) ?? this.projects.for(source.file);
    const { rule } = this.plan;
    task.warnings.push(...warningsOfSyntax(rule.settings.hostModules));
    const isOwn = !inPackage(task.workspace.name(source.file));
    const named =
      settings.origin === 'tsconfig' ? [settings.outDir, rule.compiledOut.ts] : [rule.compiledOut.ts, settings.outDir];
    const folder = named.find(isDefined) ?? (rule.legacy && isOwn ? path.dirname(source.file) : undefined);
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

  /** The config's, else the lower of the tsconfig's and the host's. */
  #targetOf(typescript: TypeScriptSettings): string | undefined {
    const { target, hostModules } = this.plan.rule.settings;
    return target ?? lowestOf([typescript.target, ...versionsOf(hostModules)]);
  }

  #settingsFor({ entry, inserts }: PlannedSource): ScriptSettings {
    return entry || inserts ? { ...this.#settings, inserts, alone: this.#settings.alone && !entry } : this.#settings;
  }

  async #module(
    task: Task,
    { real }: PlannedSource,
    typescript: TypeScriptSettings,
    keepCombined: boolean,
  ): Promise<Compiled & { combined?: string }> {
    const settings = {
      ...this.#settings,
      target: this.#targetOf(typescript),
      entry: { tsconfig: typescript.tsconfig, compilerOptions: emitOptions(typescript), keepCombined },
    };
    const { piece, chain } = await compileScript(CHAIN, task, real, settings, this.compilers);
    return { ...chain, scripts: piece && [{ piece }] };
  }

  async #globalScript(
    task: Task,
    source: PlannedSource,
    typescript: TypeScriptSettings,
    keepCombined: boolean,
  ): Promise<Compiled & { combined?: string }> {
    const own = await orderOf(task, source);
    const target = this.#targetOf(typescript);
    // The entries of a joining rule are one program, in which each file comes once.
    const others = this.plan.rule.join
      ? [...(await (this.#orders ??= this.#allOrders(task)))]
      : [[source, own] as const];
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
    const ofHost = Object.entries(hostDefines(this.#settings.hostModules)).filter(
      ([name]) => !name.startsWith('import.meta'),
    );
    const define =
      ofHost.length > 0 ? { ...Object.fromEntries(ofHost), ...this.#settings.define } : this.#settings.define;
    const settings = {
      ...this.#settings,
      target,
      define,
      alone: this.#settingsFor(source).alone && files.length === 1,
    };
    const part = async (transpiled: Transpiled, given: ScriptSettings): Promise<ScriptPart> => {
      const file = task.workspace.resolve(transpiled.name);
      return (
        (await this.#classic(task, file, { ...given, transpiled })) ??
        fail('This file needs an import, such as the JSX runtime.', 'Add "export {}" to make it a module.', { file })
      );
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
  async #allOrders(task: Task): Promise<Map<PlannedSource, string[]>> {
    const entries = this.plan.sources.filter(({ kind }) => kind === 'typescript');
    return new Map(
      await Promise.all(
        entries.map(async (entry) => [entry, await orderOf(task.aside(), entry).catch((): string[] => [])] as const),
      ),
    );
  }

  #transpile(task: Task, files: readonly string[], typescript: TypeScriptSettings): Promise<Transpiled[]> {
    const { alwaysStrict, strict } = typescript.options;
    const { sourcemap, keepLicenses, reserved, ngAnnotate } = this.#settings;
    const settings = {
      files,
      compilerOptions: emitOptions(typescript),
      alwaysStrict: alwaysStrict ?? strict ?? false,
      sourcemap: !!sourcemap,
      keepLicenses,
      reserved,
      ngAnnotate,
    };
    return task.job('program', task.workspace.resolve(files.at(-1) ?? '.'), settings, (reader, _, given) =>
      transpileProgram(reader, this.compilers.esbuild, given),
    );
  }

  /** Nothing for an ES module. */
  async #classic(task: Task, file: string, settings: ScriptSettings): Promise<ScriptPart | undefined> {
    const { piece } = await compileScript(CLASSIC, task, file, settings, this.compilers);
    if (!piece) return undefined;
    const again = async (fit: Fit): Promise<ScriptPiece> =>
      (await compileScript(CLASSIC, task, file, { ...settings, ...fit }, this.compilers)).piece ?? piece;
    return { piece, again };
  }
}

function namesIn(inserts: Inserts): string[] {
  return inserts.flat().flatMap((each) => [each.name, ...namesIn(each.inserts)]);
}

function inspect(task: Task, name: string): Promise<FileFacts> {
  return task.job('inspect', task.workspace.resolve(name), null, inspectTypeScript);
}

function orderOf(task: Task, { real }: PlannedSource): Promise<string[]> {
  return referenceOrder(task.workspace.name(real), (name) => inspect(task, name));
}
