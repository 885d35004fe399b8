import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';

/** The file name and line that an output's map gives for the first place of a text, as `a.css:3`. */
export function originOf(site, output, text) {
  const code = site.read(output);
  if (!code.includes(text)) throw new Error(`${output} does not hold ${text}`);
  const lines = code.slice(0, code.indexOf(text)).split('\n');
  const position = { line: lines.length, column: lines.at(-1).length };
  const { source, line } = originalPositionFor(new TraceMap(site.json(`${output}.map`)), position);
  return `${source?.split('/').at(-1)}:${line}`;
}
