// A bundler's externals: packages that the page has loaded already, and that a bundle must not bring a second time.
import { isRecord, isString } from '../../shared/base/guards.js';
import { type Effect, type Row, SCRIPTS } from './effect.js';
import { inPlaceOf } from './generated.js';

export const externals: Row = ([given]) =>
  [given].flat().flatMap((each) => {
    const pairs = isRecord(each) ? Object.entries(each) : [[String(each), each] as const];
    return pairs.map(([name, global]): Effect => {
      if (!isString(global) || !/^[\w$.]+$/.test(global) || !/^(?:@[\w.-]+\/)?\w[\w.-]*$/.test(name))
        return { skipped: 'one that is not a package with the name of a global is now bundled' };
      const why = `The page loads ${name} itself, so bundles use that one.`;
      const files = `node_modules/${name}/**/*.{js,mjs,cjs}`;
      return { on: SCRIPTS, needsIfImported: [name], ...inPlaceOf(name, files, `window.${global}`, why) };
    });
  });
