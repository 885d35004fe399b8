import type { ServerResponse } from 'node:http';
import path from 'node:path';
import type { Connect, ViteDevServer } from 'vite';
import { mrmime } from '../shared/base/libraries.js';
import { hashOf, type OutputFile } from '../shared/output/bundle.js';
import { decodePath, isInside } from '../shared/base/paths.js';
import { possibleBundles } from '../shared/plan/names.js';
import type { DevBuilder } from './dev-builder.js';

/** Serves the outputs from memory. A URL is only ever looked up among them, never on the disk. */
export function serveOutputs({ config }: ViteDevServer, builder: DevBuilder): Connect.NextHandleFunction {
  const find = (file: string): OutputFile | undefined => {
    const stable = builder.earlierNames.get(file) ?? file;
    return builder.good?.files.find(
      (each) => each.role !== 'intermediate' && (each.path === file || each.stablePath === stable),
    );
  };
  const mayBeOurs = (file: string): boolean => {
    const { last } = builder;
    if (find(file)) return true;
    return (
      /\.(?:js|css)(?:\.json|\.map)?$|[\\/]media[\\/]/.test(file) &&
      (!last?.rules.length || last.rules.some(({ out }) => isInside(out, file)))
    );
  };

  return (request, response, next) => {
    const url = decodePath((request.url ?? '').replace(/[?#].*/s, ''));
    const base = decodePath(config.base);
    // Behind another server's mount path, the base is already gone.
    const name = url.startsWith(base) ? url.slice(base.length) : config.server.middlewareMode ? url : undefined;
    const file = name && path.join(builder.outDir, name);
    if (!file || (request.method !== 'GET' && request.method !== 'HEAD') || !mayBeOurs(file)) return next();
    const answer = (): void => {
      const output = find(file);
      const failed = builder.last?.errors.length ? builder.last.config : undefined;
      if (!output && !(failed && possibleBundles(failed, builder.outDir).includes(file))) return next();
      for (const [header, value] of Object.entries(config.server.headers ?? {}))
        if (value !== undefined) response.setHeader(header, value);
      return output
        ? send(response, output, request.headers['if-none-match'])
        : void response
            .writeHead(500, { 'Content-Type': 'text/plain' })
            .end('rulebundle could not build this file. See the terminal.');
    };
    // A reload must show an edit even if the watcher has not reported it yet.
    return void builder.refresh().then(answer).catch(next);
  };
}

function send(response: ServerResponse, output: OutputFile, knownTag: string | undefined): void {
  const tag = `"${hashOf(output)}"`;
  const type = mrmime().lookup(output.path) ?? 'application/octet-stream';
  response.setHeader('Content-Type', output.role === 'asset' ? type : `${type}; charset=utf-8`);
  response.setHeader('Cache-Control', 'no-cache');
  response.setHeader('ETag', tag);
  if (knownTag === tag) response.writeHead(304).end();
  else response.setHeader('Content-Length', output.contents.length).end(output.contents);
}
