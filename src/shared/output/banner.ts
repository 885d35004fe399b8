import { fail } from '../base/diagnostics.js';
import { step } from '../cache/way.js';
import type { Reader } from '../disk/reader.js';
import { faultIn } from '../scripts/validity.js';
import { CHARSET } from '../styles/join.js';
import { isAscii } from '../text/ascii.js';
import { applyEdits, hasCode } from '../text/comments.js';
import { countLineBreaks } from '../text/concatenate.js';
import { isTrivia, tokenize } from '../text/css-tokens.js';
import { fieldEdits } from '../text/fields.js';
import { isValidScript } from '../text/valid-script.js';
import type { Bundle, OutputStep } from './bundle.js';

export const addBanner: OutputStep = step(
  ({ banner, footer }) => [banner, footer].some(({ js, css }) => js || css) && { banner, footer },
  (bundle, settings, reader) => {
    const { type } = bundle.spec;
    const [banner, footer] = [filled(reader, settings.banner[type], type), filled(reader, settings.footer[type], type)];
    if (!banner && !footer) return bundle;
    return type === 'js' ? aroundScript(bundle, banner, footer) : aroundSheet(bundle, banner, footer);
  },
);

function filled(reader: Reader, text: string, type: 'js' | 'css'): string {
  const result = applyEdits(text, fieldEdits(reader, text, type));
  return result === '' || result.endsWith('\n') ? result : `${result}\n`;
}

function aroundScript(bundle: Bundle, banner: string, footer: string): Bundle {
  // A whole statement must not run on into its neighbour. Half of a wrapper is left as it is.
  const gapFor = (text: string): string => (hasCode(text) && isValidScript(text) ? ';\n' : '');
  const top = bundle.bytes.toString('latin1', 0, 2) === '#!' ? bundle.bytes.indexOf('\n') + 1 : 0;
  const result = around(bundle, top, banner + gapFor(banner), gapFor(footer) + footer);
  const text = hasCode(banner) || hasCode(footer) ? result.bytes.toString() : '';
  const fault = isValidScript(text) ? undefined : faultIn(text);
  if (fault)
    fail(
      `With its banner and footer, the script of ${bundle.spec.origin} is not valid: ${fault.message}.`,
      'They go into the output as written. Put a note between /* and */, and close in "footer" what "banner" opens.',
    );
  return result;
}

function aroundSheet(bundle: Bundle, banner: string, footer: string): Bundle {
  const tokens = tokenize(`${banner}${footer};`).filter((token) => !isTrivia(token));
  const isRules = tokens.at(-2)?.type === '}-token' || tokens.at(-2)?.type === 'semicolon-token';
  const isScript =
    tokens[0]?.type === '(-token' ||
    (tokens.length > 1 && isValidScript(banner + footer) && !tokens.some(({ type }) => type === 'at-keyword-token'));
  if (tokens.at(-1)?.type !== 'semicolon-token' || (tokens.length > 1 && !isRules) || isScript)
    fail(
      `The banner and footer of ${bundle.spec.origin} are not CSS, and would spoil its stylesheet.`,
      'Put a note between /* and */. For text that only scripts get, write { "js": "…" }.',
    );
  const top = bundle.bytes.toString('latin1', 0, CHARSET.length) === CHARSET ? CHARSET.length : 0;
  return around(bundle, top, (top > 0 || isAscii(banner + footer) ? '' : CHARSET) + banner, footer);
}

/** `top` is the end of a first line that must stay first, or 0. */
function around(bundle: Bundle, top: number, before: string, after: string): Bundle {
  const { bytes, map } = bundle;
  const end = after && bytes.length > 0 && bytes.at(-1) !== 0x0a ? `\n${after}` : after;
  const at = top > 0 && map ? map.mappings.indexOf(';') + 1 : 0;
  return {
    ...bundle,
    bytes: Buffer.concat([bytes.subarray(0, top), Buffer.from(before), bytes.subarray(top), Buffer.from(end)]),
    map: map && {
      ...map,
      mappings: map.mappings.slice(0, at) + ';'.repeat(countLineBreaks(before)) + map.mappings.slice(at),
    },
  };
}
