// The options are the caller's own object. Other plugins look at it, and other builds may use it. So our changes
// exist only while esbuild reads it, which it does in one go, after all plugins are set up.
import type { BuildOptions } from 'esbuild';

/** Rare options that esbuild reads ahead of those that we change. The first that is not set tells us when that is. */
const SIGNALS = ['logLimit', 'sourceRoot', 'mangleQuoted', 'reserveProps'] as const;

type Change = (options: BuildOptions) => BuildOptions;

/** For each plugin, the changes of the builds that are being set up. */
const waiting = new WeakMap<BuildOptions, Map<number, Change[]>>();

/** `change` gives the keys to replace. It sees the options as the last plugin has left them. */
export function changeWhenRead(options: BuildOptions, plugin: number, change: Change): void {
  const known = waiting.get(options);
  const queues = known ?? new Map<number, Change[]>();
  queues.set(plugin, [...(queues.get(plugin) ?? []), change]);
  if (known) return;
  waiting.set(options, queues);
  const signal = SIGNALS.find((key) => !(key in options)) ?? SIGNALS[0];
  const had = Object.getOwnPropertyDescriptor(options, signal);
  let value: unknown = options[signal];
  let restore: (() => void) | undefined;
  const disarm = (): void => {
    waiting.delete(options);
    Reflect.deleteProperty(options, signal);
    if (had || value !== undefined) Reflect.set(options, signal, value);
  };
  Object.defineProperty(options, signal, {
    configurable: true,
    enumerable: false,
    set(given: unknown) {
      value = given;
    },
    get() {
      restore?.();
      const undo = [...queues.values()]
        .flatMap((queue) => queue.splice(0, 1))
        .map((each) => assign(options, each(options)));
      restore = (): void =>
        undo
          .splice(0)
          .toReversed()
          .forEach((each) => each());
      queueMicrotask(restore);
      if ([...queues.values()].every((queue) => queue.length === 0)) disarm();
      return value;
    },
  });
}

/** Returns what undoes it. */
function assign(options: BuildOptions, changes: BuildOptions): () => void {
  const before = Object.keys(changes).map((key) => [key, Object.getOwnPropertyDescriptor(options, key)] as const);
  Object.assign(options, changes);
  return () => {
    for (const [key, descriptor] of before) {
      if (descriptor) Object.defineProperty(options, key, descriptor);
      else Reflect.deleteProperty(options, key);
    }
  };
}
