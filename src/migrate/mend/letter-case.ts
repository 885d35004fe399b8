// An output takes the letter case that its old form has on disk. A page's block may spell it as the old build did.
import path from 'node:path';
import { withoutExtension } from '../../shared/base/paths.js';
import type { Mending } from './mending.js';

export const letterCase: Mending = ({ message }) => {
  const url = /^The file of "(.+)" was not found/.exec(message)?.[1];
  const wanted = url && withoutExtension(path.posix.basename(url));
  return (
    !!wanted && {
      change: ({ name }) => name !== wanted && name?.toLowerCase() === wanted.toLowerCase() && { name: wanted },
    }
  );
};
