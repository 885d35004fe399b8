import { step } from '../../cache/way.js';
import type { Reader } from '../../disk/reader.js';
import { concatenate } from '../../text/concatenate.js';
import { directivesIn, type Inserts, mayHaveDirectives } from '../../text/directives.js';
import { Draft } from '../../text/draft.js';
import { readSource } from '../../text/read.js';
import { isValidScript } from '../../text/valid-script.js';
import type { ScriptStep } from '../script.js';
import { failUnlessValid } from '../validity.js';

/** Takes out the directives that were followed, so that no later tool follows them again, and fills in those amid code. */
export const insertFiles: ScriptStep = step(
  ({ directives, inserts = [] }) => ({ isOn: directives !== undefined, inserts }),
  (script, { isOn, inserts }, reader) => {
    if (!mayHaveDirectives(script.draft.code)) return script;
    if (!isOn) return { ...script, facts: { ...script.facts, mayHaveDirectives: true } };
    const texts = new Map([[script.file, script.draft.code]]);
    const draft = filledIn(reader, script.draft, inserts, texts);
    // Only a file by itself has the lines that its author sees.
    if (texts.size > 1 && !isValidScript(draft.code)) for (const [file, text] of texts) failUnlessValid(file, text);
    return { ...script, draft };
  },
);

function filledIn(reader: Reader, draft: Draft, inserts: Inserts, texts: Map<string, string>): Draft {
  const directives = directivesIn(draft.code, 'js');
  const blanks = directives.map(({ start, end }) => ({ start, end, text: '' }));
  if (inserts.length === 0) return draft.edit(blanks);
  const { length } = draft.code;
  const cuts = directives.filter(({ place }) => place === 'body').map(({ commentEnd }) => commentEnd);
  const parts = [...cuts, length].flatMap((end, index) => {
    const start = cuts[index - 1] ?? 0;
    const outside = [
      { start: 0, end: start, text: '' },
      { start: end, end: length, text: '' },
    ].filter((edit) => edit.start < edit.end);
    const own = draft.edit([...blanks.filter((blank) => blank.start >= start && blank.end <= end), ...outside]);
    const inserted = (inserts[index] ?? []).map(({ name, inserts: inner }) => {
      const source = readSource(reader, reader.workspace.resolve(name), 'js');
      texts.set(source.file, source.text);
      return filledIn(reader, Draft.ofSource(reader, source, draft.wantsMap), inner, texts);
    });
    return [own, ...inserted].map((each) => each.finish());
  });
  return Draft.from(concatenate(parts, draft.wantsMap));
}
