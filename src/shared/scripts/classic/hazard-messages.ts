import type { Diagnostic } from '../../base/diagnostics.js';
import type { Hazard } from '../script.js';

const OWN_TAG = 'Leave it out of the rule and load it with a tag of its own, from its own folder.';
const MESSAGES: Record<Hazard['kind'], readonly [problem: string, remedy: string]> = {
  'own-folder': [
    'reads its own script tag, most likely to find its folder. That tag is now the one of the output.',
    `${OWN_TAG} Or tell it its folder, if it has a setting for that.`,
  ],
  'relative-import': [
    'calls import() with a relative path, which now starts at the output.',
    `Use a path that starts with "/". ${OWN_TAG.replace('Leave', 'Or leave')}`,
  ],
  'writes-script': [
    'writes a script tag. That script now runs after the whole bundle, not before the next file.',
    'Make this the last file of its bundle, or bundle the script that it loads.',
  ],
  worker: [
    'looks like the script of a worker. In a page it may throw, and stop the files after it.',
    'Leave it out with "!" or an ignore rule.',
  ],
};

export function describeHazard(name: string, { kind, ...place }: Hazard): Diagnostic {
  const [problem, remedy] = MESSAGES[kind];
  return { kind, message: `${name} ${problem}`, remedy, file: name, ...place };
}
