import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** A file for a host to watch. Changing it makes the host rebuild after a change that its watcher missed. */
export class Trigger {
  readonly file: string = path.join(os.tmpdir(), `rulebundle-${randomUUID()}`);

  pull(): void {
    try {
      fs.appendFileSync(this.file, '.');
    } catch {
      // The next change that the host does see rebuilds everything.
    }
  }

  remove(): void {
    fs.rmSync(this.file, { force: true });
  }
}
