import { step } from '../../cache/way.js';
import { Draft } from '../../text/draft.js';
import { KeptComments } from '../../text/kept-comments.js';
import { prepareSource, readSource } from '../../text/read.js';
import type { ScriptStep } from '../script.js';

export const readScript: ScriptStep = step(
  ({ sourcemap, minimize, keepLicenses, transpiled }) => ({
    wantsMap: !!sourcemap,
    minimize,
    keepLicenses,
    transpiled,
  }),
  async (script, { wantsMap, minimize, keepLicenses, transpiled }, reader) => {
    const kept = new KeptComments(keepLicenses || !minimize);
    if (transpiled) {
      const draft = Draft.from(wantsMap ? transpiled : { code: transpiled.code });
      return { ...script, kept, draft, helpers: transpiled.helpers };
    }
    await prepareSource(reader, script.file, 'js');
    const source = readSource(reader, script.file, 'js', wantsMap || !minimize);
    return { ...script, kept, draft: Draft.ofSource(reader, source, wantsMap), isTranscoded: source.isTranscoded };
  },
);
