import { step } from '../cache/way.js';
import { joinScripts } from '../scripts/join.js';
import { joinStyles } from '../styles/join.js';
import { encode } from '../text/concatenate.js';
import type { OutputStep } from './bundle.js';

export const join: OutputStep = step(
  ({ minimize, sourcemap }) => ({ minimize, wantsMap: !!sourcemap }),
  (bundle, { minimize, wantsMap }) => {
    const { spec, scripts, styles } = bundle;
    if (spec.type === 'css') return { ...bundle, ...encode(joinStyles(styles, wantsMap)) };
    const only = spec.alone && scripts.length === 1 ? scripts[0] : undefined;
    return { ...bundle, ...(only ? encode(only) : joinScripts(scripts, minimize, wantsMap)) };
  },
);
