import type { OnEndResult, PluginBuild } from 'esbuild';
import type { Build } from '../shared/output/build.js';
import type { Bundler } from '../shared/bundler.js';
import type { TypeCheck } from '../shared/pipeline/types.js';
import { hashOf } from '../shared/output/bundle.js';
import { possibleBundles } from '../shared/plan/names.js';
import type { Snapshot } from '../shared/disk/snapshot.js';
import { finishCheck, replacements } from '../shared/watch/session.js';
import { Trigger } from '../shared/watch/trigger.js';
import { workingFolder } from './host.js';
import { toMessages } from './messages.js';
import { addToResult, emittedFiles } from './result.js';
import { Slots } from './slots.js';
import { watchList } from './watch-list.js';

const GUARD_MS = 1000;

/** For `esbuild.context()`, which may rebuild, watch and serve. */
export async function setUpContext(host: PluginBuild, bundler: Bundler, outDir: string | undefined): Promise<void> {
  let build = await bundler.build();
  /** A build that may stand for the next one, if nothing has changed since. */
  let ready: Build | undefined = build;
  let good: Build | undefined;
  let contents = new Map<string, Buffer>();
  let checked: { readonly snapshot: Snapshot; readonly check: TypeCheck } | undefined;
  let isFirst = true;
  let isIdle = false;
  let hasWatchList = false;
  const writes = host.initialOptions.write !== false;
  const trigger = new Trigger();
  const slots = new Slots(host.initialOptions, outDir, slotFiles(build, outDir));
  const slotPaths = new Set(slots.paths.values());

  host.onStart(async () => {
    slots.restore();
    isIdle = false;
    build = ready?.snapshot.isCurrent() ? ready : await bundler.build();
    ready = undefined;
    hasWatchList = false;
    if (build.errors.length === 0) {
      good = build;
      contents = new Map(build.files.map((file) => [file.path, file.contents]));
    }
    // esbuild writes the slots by itself, and removes them after a failure.
    const errors = (writes && bundler.publisher?.clearWay(good ?? build, [...slotPaths])) || [];
    return { errors: toMessages(errors), warnings: toMessages(build.warnings) };
  });

  host.onResolve({ filter: new RegExp(`^${slots.namespace}:`) }, ({ path }) => {
    const list = hasWatchList ? {} : watchList([build.snapshot, ...(checked ? [checked.snapshot] : [])], trigger);
    // Errors here stop esbuild from writing, but also make it delete its earlier outputs. Once there are any, they come at the end.
    const errors = hasWatchList || good ? [] : toMessages(build.errors);
    hasWatchList = true;
    return {
      path: path.slice(slots.namespace.length + 1),
      namespace: slots.namespace,
      sideEffects: false,
      errors,
      ...list,
    };
  });

  host.onLoad({ filter: /./, namespace: slots.namespace }, ({ path }) => {
    const file = slots.paths.get(path);
    if (file) return { contents: contents.get(file) ?? '', loader: 'copy' };
    return slots.isInjected
      ? { contents: '', loader: 'js' }
      : { contents: good?.files.map(hashOf).join() ?? '', loader: 'copy' };
  });

  host.onEnd(async (result): Promise<OnEndResult> => {
    const wasWritten = result.errors.length === 0;
    slots.clean(result, (file) => !wasWritten || contents.has(file));
    if (good && wasWritten) addToResult(result, good, workingFolder(host.initialOptions));
    const writeErrors =
      (good && writes && bundler.publisher?.write(good, (file) => wasWritten && slotPaths.has(file.path))) || [];
    const check = await typeCheckOf(build);
    // esbuild has only now looked at the files, so it takes an edit during our build for the current state.
    if (!build.snapshot.isCurrent()) trigger.pull();
    isFirst = false;
    isIdle = true;
    return {
      errors: toMessages([...(good ? build.errors : []), ...writeErrors, ...(check?.errors ?? [])]),
      warnings: toMessages([...(check?.warnings ?? []), ...replacements(bundler)]),
    };
  });

  /** Only the first build waits. Later, a check that finds something makes esbuild run again to report it. */
  async function typeCheckOf(made: Build): Promise<TypeCheck | undefined> {
    if (checked?.snapshot === made.snapshot) return checked.check;
    const waits = isFirst;
    const done = made.types?.then((found) => {
      if (!found) return undefined;
      const check = { ...found, warnings: writes ? finishCheck(bundler, made, found) : found.warnings };
      checked = { snapshot: made.snapshot, check };
      if (!waits && made === build && check.errors.length + check.warnings.length > 0) {
        ready = made;
        trigger.pull();
      }
      return check;
    });
    return waits ? done : undefined;
  }

  // esbuild does not watch its own outputs.
  const guard = setInterval(() => isIdle && !build.snapshot.hasOutputs() && trigger.pull(), GUARD_MS).unref();

  host.onDispose(() => {
    clearInterval(guard);
    slots.restore();
    trigger.remove();
    void bundler.dispose();
  });
}

function slotFiles(first: Build, outDir: string | undefined): string[] {
  // A slot whose name is out of date is emptied, so a version that must stay gets none.
  const lasting = new Set(
    first.outputs.flatMap(({ rule, files }) => (rule.settings.keepHashed > 0 ? files.map(({ path }) => path) : [])),
  );
  if (first.errors.length === 0 || !first.config || !outDir)
    return emittedFiles(first).flatMap(({ path }) => (lasting.has(path) ? [] : path));
  const suffixes = ['', '.json', ...(first.config.rules.some(({ settings }) => settings.sourcemap) ? ['.map'] : [])];
  return [...new Set(possibleBundles(first.config, outDir))].flatMap((file) => suffixes.map((suffix) => file + suffix));
}
