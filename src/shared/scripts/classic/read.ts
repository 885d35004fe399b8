import { step } from '../../cache/way.js';
import { Draft } from '../../text/draft.js';
import { KeptComments } from '../../text/kept-comments.js';
import { readSource } from '../../text/read.js';
import type { ScriptStep } from '../script.js';

export const readScript: ScriptStep = step(
  ({ sourcemap, minimize, keepLicenses, transpiled }) => ({
    wantsMap: !!sourcemap,
    minimize,
    keepLicenses,
    transpiled,
  }),
  (script, { wantsMap, minimize, keepLicenses, transpiled }, reader) => ({
    ...script,
    kept: new KeptComments(keepLicenses),
    helpers: transpiled?.helpers ?? [],
    draft: transpiled
      ? Draft.from(wantsMap ? transpiled : { code: transpiled.code })
      : Draft.ofSource(reader, readSource(reader, script.file, 'js', wantsMap || !minimize), wantsMap),
  }),
);
