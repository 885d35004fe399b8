// The scripts and stylesheets that a WordPress theme or plugin enqueues.
import path from 'node:path';
import { locate } from '../../../shared/base/diagnostics.js';
import type { Project } from '../../project.js';
import { textOf } from '../files.js';
import { type Located, locateUrl, type WillExist } from './locate.js';
import { callsIn, type PhpCall } from './php.js';
import type { Found, Load } from './tags.js';
import { pathIn, type WrittenUrl } from './template.js';

const CALLS =
  /^wp_(?:(?:enqueue|register|dequeue|deregister|add_inline|localize)_(?:script|style)|(?:script|style)_add_data|set_script_translations)$/;

interface Use extends PhpCall {
  readonly file: string;
  readonly line: number;
  readonly kind: 'script' | 'style';
  readonly handle: string;
}

/** An enqueue call, with the arguments of the call that registered its handle. */
interface Enqueued extends Use {
  readonly calls: readonly Use[];
  readonly needs: readonly string[];
  /** Where a script goes, or which media a stylesheet is for. Empty for the default. */
  readonly manner: string;
}

export function enqueuedIn(project: Project, files: readonly string[], willExist: WillExist): Found {
  const uses = files.flatMap((file) => {
    const text = textOf(project, file);
    return (text.includes('wp_') ? callsIn(text, CALLS) : []).map((call): Use => ({
      ...call,
      file,
      line: locate(file, text, call.start).line ?? 1,
      kind: call.name.includes('style') ? 'style' : 'script',
      handle: call.args[0]?.text.replace(/^(["'])([^"']*)\1$/, '$2') ?? '',
    }));
  });
  const groups = new Map<string, Enqueued[]>();
  for (const use of uses.filter(({ name }) => name.includes('enqueue'))) {
    const registered = uses.find(({ name, handle }) => name === `wp_register_${use.kind}` && handle === use.handle);
    const definition = use.args.length > 1 ? use : (registered ?? use);
    const { args } = definition;
    const manner = args[4]?.text.replace(/^(?:false|["']all["'])$/i, '').replace(/^true$/i, 'true') ?? '';
    const key = JSON.stringify([use.file, use.stretch, use.kind, use.kind === 'script' && manner.includes('true')]);
    groups.set(key, [
      ...(groups.get(key) ?? []),
      { ...use, args, manner, calls: [use, definition], needs: args[2]?.strings ?? [] },
    ]);
  }

  const [runs, kept, missing]: [Load[][], string[], string[]] = [[], [], []];
  for (const group of groups.values()) {
    const ordered = inOrder(group);
    for (const [index, use] of ordered.entries()) {
      const url = urlOf(use);
      const found = url && locateUrl(project, use.file, url, willExist);
      if (url && !found) missing.push(url.path);
      // Its handle has to stay if other code speaks of it.
      const isNamed = uses.some(
        (other) =>
          other.kind === use.kind &&
          !use.calls.includes(other) &&
          (other.handle === use.handle ||
            (!group.some(({ calls }) => calls.includes(other)) && other.args[2]?.strings.includes(use.handle))),
      );
      if (!found || isNamed || ordered[index - 1]?.manner !== use.manner) runs.push([]);
      if (found && isNamed) kept.push(found.file);
      else if (found) runs.at(-1)?.push(loadOf(use, found, group));
    }
  }
  return { runs: runs.filter((run) => run.length > 0), kept, missing };
}

/** WordPress prints what a handle needs ahead of it. */
function inOrder(group: readonly Enqueued[]): Enqueued[] {
  const [seen, ordered] = [new Set<Enqueued>(), new Array<Enqueued>()];
  const add = (use: Enqueued): void => {
    if (seen.has(use)) return;
    seen.add(use);
    for (const need of use.needs) group.filter(({ handle }) => handle === need).forEach(add);
    ordered.push(use);
  };
  group.forEach(add);
  return ordered;
}

function urlOf({ args: [, source] }: Enqueued): WrittenUrl | undefined {
  const raw =
    source?.text.replace(/^get_stylesheet_uri\(\s*\)$/, "get_stylesheet_directory_uri() . '/style.css'") ?? '';
  const named = /(?<=["'}]|\$\w+(?=\/))[^"'?${}]+\.(?:js|css)(?=(?:\?[^"']*)?["'][^"']*$)/.exec(raw);
  if (!named || /["'](?:https?:)?\/\/|includes_url|admin_url/.test(raw)) return undefined;
  const url = pathIn(raw, named.index, named.index + named[0].length, false);
  // What is left of a name with a variable in it says nothing.
  return /^[.-]/.test(url.path) ? undefined : url;
}

function loadOf(use: Enqueued, found: Located, group: readonly Enqueued[]): Load {
  const replacement = (bundle: string, loads: readonly Load[]): string => {
    const name = `'${use.handle.replace(/\W.*/s, '') || 'site'}-${path.posix.parse(bundle).name}-bundle'`;
    const handles = loads.map(({ handle = '' }) => handle);
    const needs = [...new Set(loads.flatMap((load) => load.needs ?? []))].filter((need) => !handles.includes(need));
    const args = [
      name,
      found.urlOf(bundle),
      `array(${needs.map((need) => `'${need}'`).join(', ')})`,
      use.args[3]?.text ?? 'false',
      use.manner,
    ];
    // A handle that another call needs lives on as a name for the bundle.
    const aliases = handles
      .filter((handle) => group.some((other) => !handles.includes(other.handle) && other.needs.includes(handle)))
      .map((handle) => ` wp_register_${use.kind}('${handle}', false, array(${name}));`);
    return `wp_enqueue_${use.kind}(${args.filter(Boolean).join(', ')});${aliases.join('')}`.replaceAll(/\s+/g, ' ');
  };
  return { ...found, template: use.file, line: use.line, replacement, handle: use.handle, needs: use.needs };
}
