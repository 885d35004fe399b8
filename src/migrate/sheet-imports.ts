import { tokenize } from '../shared/text/css-tokens.js';

/** The names that a Sass or Less file loads. */
export function importsIn(text: string, file: string): string[] {
  const isIndented = file.endsWith('.sass');
  let isImport = false;
  return tokenize(text, isIndented ? 'indented' : 'scss').flatMap(({ type, value, raw }) => {
    if (type === 'at-keyword-token') isImport = /^(?:import|use|forward)$/.test(value);
    else if (
      type === 'semicolon-token' ||
      type === 'function-token' ||
      raw === 'with' ||
      (isIndented && raw.includes('\n'))
    )
      isImport = false;
    // The indented syntax needs no quotes.
    return isImport && (type === 'string-token' || (isIndented && type === 'ident-token')) ? [value] : [];
  });
}
