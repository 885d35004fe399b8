// Node loads each URL once. These hooks hand a module's query on to the project files that it imports, so that a new
// query loads them all afresh, and they report what was imported. Other imports of the process pass untouched.
import nodeModule from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { isCallable } from '../base/guards.js';
import { once } from '../base/libraries.js';

const QUERY = 'rulebundle-load';

interface Resolved {
  readonly url: string;
}
interface Context {
  readonly parentURL?: string;
}

/** It uses nothing outside itself, because its text also runs in the thread where older versions of Node keep hooks. */
function follow(query: string, reports: MessagePort, { parentURL }: Context, resolved: Resolved): Resolved {
  const load = parentURL?.includes(query) && new URL(parentURL).searchParams.get(query);
  if (!load || !resolved.url.startsWith('file:')) return resolved;
  const url = new URL(resolved.url);
  // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a port has no origin
  reports.postMessage([load, url.href]);
  if (!url.pathname.includes('/node_modules/')) url.searchParams.set(query, load);
  return { ...resolved, url: url.href };
}

function threadHooks(): string {
  const code = `let port;
    export const initialize = (given) => void (port = given);
    export const resolve = async (specifier, context, next) =>
      (${String(follow)})("${QUERY}", port, context, await next(specifier, context));`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

let inbox: MessagePort | undefined;
const imported = new Map<string, Set<string>>();

export const followImports = once(() => {
  const { port1, port2 } = new MessageChannel();
  const registerHooks: unknown = Reflect.get(nodeModule, 'registerHooks');
  if (isCallable(registerHooks)) {
    registerHooks({
      resolve: (specifier: string, context: Context, next: (specifier: string, context: Context) => Resolved) =>
        follow(QUERY, port2, context, next(specifier, context)),
    });
  } else nodeModule.register(threadHooks(), { data: port2, transferList: [port2] });
  return (inbox = port1);
});

export function urlFor(file: string, load: string): string {
  return `${pathToFileURL(file).href}?${QUERY}=${load}`;
}

/** The files that the ES modules of one load have imported so far. */
export function importedBy(load: string): ReadonlySet<string> {
  const receive = (): ReturnType<typeof receiveMessageOnPort> => inbox && receiveMessageOnPort(inbox);
  for (let next = receive(); next; next = receive()) {
    const [id, url]: [string, string] = next.message;
    imported.set(id, (imported.get(id) ?? new Set<string>()).add(fileURLToPath(url)));
  }
  return imported.get(load) ?? new Set();
}
