// Values in a config that the old build worked out anew each time.
import type { Note } from '../description.js';
import { UNKNOWN } from '../sandbox/child/stand-in.js';

const OF_A_PACKAGE = new RegExp(`${UNKNOWN}[\\w@/.-]+»`, 'g');
const HOUR = 3_600_000;

/** `config` is JSON. */
export function doubtsAboutValues(config: string): Note[] {
  const times = (config.match(/(?<!\d)\d{13}(?!\d)/g) ?? []).filter(
    (text) => Math.abs(Date.now() - Number(text)) < HOUR,
  );
  const texts = [
    ...(config.match(OF_A_PACKAGE) ?? []).map(
      (text) => `${text} in the config stands for a value that a package gave. Write the value in its place.`,
    ),
    ...times.map(
      (text) => `${text} in the config was the time of each build, and is now fixed. "hash" gives names that change.`,
    ),
  ];
  return texts.map((text) => ({ kind: 'doubt', text }));
}
