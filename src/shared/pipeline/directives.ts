// Adds to a rule's sources the files that their directives ask for, in the order that these give.
import path from 'node:path';
import { type Diagnostic, fail } from '../base/diagnostics.js';
import { inPackage, pathKey } from '../base/paths.js';
import type { Jobs } from '../cache/jobs.js';
import { Task } from '../cache/task.js';
import { isStyleKind } from '../plan/kinds.js';
import type { RulePlan } from '../plan/plan.js';
import { type Lookup, type Request, requestsOf } from '../plan/requests.js';
import type { PlannedSource } from '../plan/select.js';
import type { Inserts } from '../text/directives.js';
import type { Unit } from './unit.js';

type Search = Omit<Lookup, 'isSheet'>;

function ask(jobs: Jobs, { file, kind, template }: PlannedSource, search: Search): Promise<Request[]> {
  if (template) return Promise.resolve([]);
  // Compiling the file gives the same warnings again.
  return new Task(jobs).job('directives', file, { ...search, isSheet: isStyleKind(kind) }, requestsOf);
}

export async function followDirectives(jobs: Jobs, plan: RulePlan): Promise<RulePlan> {
  const { settings, join, copies } = plan.rule;
  const loadPaths = settings.directives;
  if (!loadPaths || copies) return plan;
  const transforms = settings.transforms.map(({ files, to }) => ({ files, to }));
  const warnings = [...plan.warnings];
  const groups = (join ? [plan.sources] : plan.sources.map((source) => [source])).map(async (entries) => {
    const found = await new Follower(jobs, { loadPaths, transforms }, warnings, plan.leavesOut).follow(entries);
    return join || found.length === 1 ? found : found.map((source) => ({ ...source, entry: entries[0] }));
  });
  return { ...plan, sources: (await Promise.all(groups)).flat(), warnings };
}

/** `isPlaced` holds behind a `require_self`. */
function comesAhead({ verb, place }: Request, isPlaced: boolean): boolean {
  return place === 'head' && (!isPlaced || verb === 'prepend');
}

class Follower {
  readonly #seen = new Set<string>();
  /** The files whose text is being put together. */
  readonly #open = new Set<string>();

  constructor(
    private readonly jobs: Jobs,
    private readonly search: Search,
    private readonly warnings: Diagnostic[],
    private readonly leavesOut?: (file: string) => boolean,
  ) {}

  async follow(entries: readonly PlannedSource[]): Promise<PlannedSource[]> {
    const sources: PlannedSource[] = [];
    const later = new Set<string>();
    for (const entry of entries) {
      let isPlaced = false;
      for (const request of await ask(this.jobs, entry, this.search)) {
        isPlaced ||= request.verb === 'require_self';
        // What is stubbed is left out along with all that it needs, wherever the directive stands.
        if (request.verb === 'stub') await this.#take(entry, request);
        else if (!comesAhead(request, isPlaced)) for (const { name } of request.files) later.add(name);
      }
    }
    // A scan must not take a file ahead of the one that asks for it to come after.
    const waits = ({ file, scanned }: PlannedSource): number =>
      Number(scanned && later.has(this.jobs.workspace.name(file)));
    for (const entry of entries.toSorted((a, b) => waits(a) - waits(b)))
      sources.push(...(await this.#visit(entry, false)));
    return sources;
  }

  async #visit(source: PlannedSource, mayRepeat: boolean): Promise<PlannedSource[]> {
    const key = pathKey(source.real);
    if ((mayRepeat ? this.#open : this.#seen).has(key)) return [];
    this.#seen.add(key);
    this.#open.add(key);
    const [before, after]: [PlannedSource[], PlannedSource[]] = [[], []];
    const inserts: Inserts[number][] = [];
    let isPlaced = false;
    for (const request of await ask(this.jobs, source, this.search)) {
      const { verb, place } = request;
      if (verb === 'require_self') isPlaced = true;
      const taken = verb === 'stub' || this.#isIgnored(source, request) ? [] : await this.#take(source, request);
      if (place !== 'body') (comesAhead(request, isPlaced) ? before : after).push(...taken);
      else
        inserts.push(
          taken.map(({ file, inserts: own = [] }) => ({ name: this.jobs.workspace.name(file), inserts: own })),
        );
    }
    this.#open.delete(key);
    return [...before, inserts.some((list) => list.length > 0) ? { ...source, inserts } : source, ...after];
  }

  #isIgnored({ kind }: PlannedSource, { verb, place, isLogical, at, files }: Request): boolean {
    if (place !== 'head' && (isLogical || verb.includes('_'))) {
      this.warnings.push({
        message: 'Sprockets reads directives only ahead of all code, so this one was not followed.',
        remedy: 'Move it to the top of the file, or delete it.',
        ...at,
      });
      return true;
    }
    if (place === 'body' && (kind !== 'script' || files.some((each) => each.kind !== 'script')))
      fail(
        'Only a classic script can be included in the midst of another.',
        'Move the directive ahead of all code or after it, or use an import.',
        at,
      );
    return false;
  }

  async #take(from: PlannedSource, { verb, place, files, missing, foreign, at }: Request): Promise<PlannedSource[]> {
    const { workspace } = this.jobs;
    if (missing[0] !== undefined)
      fail(
        `"${missing[0]}" was not found.`,
        'Correct the name, add its folder to "directives": { "load_paths": [] }, or install it from npm if it came from a gem.',
        at,
      );
    if (foreign[0] !== undefined)
      fail(
        `This directive asks for ${foreign[0]}, which needs a compiler.`,
        'Add one under "transforms", with "to", or convert the file.',
        at,
      );
    const sources: PlannedSource[] = [];
    for (const { name, kind } of files) {
      const file = workspace.resolve(name);
      if (verb.startsWith('require_') && this.leavesOut?.(file)) continue;
      const source = { file, real: workspace.disk.real(file), kind, scanned: false, dir: from.dir, by: from.by };
      sources.push(...(await this.#visit({ ...source, askedBy: from.file }, verb === 'include' && place === 'body')));
    }
    return sources;
  }
}

/** For a rule without the key: a warning for each file that asks for one that the rule does not have. */
export async function unfollowedDirectives(jobs: Jobs, units: readonly Unit[]): Promise<Diagnostic[]> {
  const { workspace } = jobs;
  const askers = units.filter(
    ({ source, scripts, style }) =>
      (style || scripts?.[0]?.piece.mayHaveDirectives) && !inPackage(workspace.name(source.file)),
  );
  const warnings = askers.map(async ({ source }): Promise<Diagnostic[]> => {
    const requests = (await ask(jobs, source, { loadPaths: [], transforms: [] })).filter(({ verb }) => verb !== 'stub');
    if (requests.length === 0) return [];
    const names = new Set(units.flatMap((unit) => [workspace.name(unit.source.file), ...(unit.dependencies ?? [])]));
    const stemOf = (name: string): string =>
      path.posix.basename(name).replace(/(?:\.min)?(?:\.(?:[jt]s|s?css|sass|less))*$/, '');
    const stems = new Set([...names].map(stemOf));
    for (const { at, files, missing, foreign } of requests) {
      const absent = [...files.map(({ name }) => name), ...missing, ...foreign].find(
        (name) => !stems.has(stemOf(name)),
      );
      if (absent === undefined) continue;
      const remedy = 'Set "directives": true to follow such comments, or list the file in "paths".';
      return [
        { kind: 'directive', message: `This comment asks for ${absent}, which is not in the bundle.`, remedy, ...at },
      ];
    }
    return [];
  });
  return (await Promise.all(warnings)).flat();
}
