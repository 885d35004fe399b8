import type { Reader } from '../../disk/reader.js';
import { prepareSource, readAs } from '../../text/read.js';
import { unitEscapes } from '../escape.js';
import type { Transpiled } from '../script.js';

export interface TemplateSettings {
  readonly key: string;
  readonly module: string;
  /** The first template of a standalone module makes that module. */
  readonly makesModule: boolean;
}

/** A script that puts one file into AngularJS's template cache. */
export async function templateScript(reader: Reader, file: string, settings: TemplateSettings): Promise<Transpiled> {
  await prepareSource(reader, file, 'html');
  const { name, text, rewritten } = readAs(reader, file, 'html');
  const module = `angular.module(${quoted(settings.module)}${settings.makesModule ? ', []' : ''})`;
  const put = `$templateCache.put(${quoted(settings.key)}, ${quoted(text)});`;
  return {
    name,
    helpers: [],
    code: `${module}.run(["$templateCache", function ($templateCache) { ${put} }]);\n`,
    map: { mappings: 'AAAA', names: [], sources: [name], sourcesContent: [rewritten?.original.text ?? text] },
  };
}

/** It means the same on a page of any encoding, and inside a script tag. */
function quoted(text: string): string {
  return unitEscapes(JSON.stringify(text)).replaceAll(/<(?=\/?script|!--)/gi, '\\x3c');
}
