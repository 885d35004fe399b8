import { step } from '../cache/way.js';
import { directivesIn } from '../text/directives.js';
import type { StyleStep } from './sheet.js';

/** Takes out the directives that were followed, so that no later tool follows them again. */
export const dropDirectives: StyleStep = step(
  ({ directives }) => directives !== undefined,
  (style) => {
    const { draft } = style;
    return {
      ...style,
      draft: draft.edit(directivesIn(draft.code, 'css').map(({ start, end }) => ({ start, end, text: '' }))),
    };
  },
);
