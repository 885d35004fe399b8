import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';

/** Where the map of a bundle says that a word in it comes from, as "name:line". */
export function originOf(site, bundle, word) {
  const before = site.read(bundle).split(word)[0].split('\n');
  const map = new TraceMap(site.read(`${bundle}.map`));
  const { source, line } = originalPositionFor(map, { line: before.length, column: before.at(-1).length });
  return `${source?.replace(/^(?:\.\.\/)+/, '')}:${line}`;
}
