// The user's code may give a promise that never settles. The build then fails by its name, and neither hangs nor just stops.

/** Calls share the one thread, so the time starts again whenever one of them ends. */
const QUIET_SECONDS = 120;

const waiting = new Set<(error: Error) => void>();
let timer: NodeJS.Timeout | undefined;

function giveUp(why: string): void {
  for (const reject of waiting) reject(new Error(why));
}

const onIdle = (): void => giveUp('it gave a promise that never settles.');

export async function answerOf<T>(promise: T | PromiseLike<T>): Promise<T> {
  let reject: (error: Error) => void = () => undefined;
  const abandoned = new Promise<never>((_, rejectIt) => (reject = rejectIt));
  if (waiting.size === 0) {
    process.on('beforeExit', onIdle);
    timer = setTimeout(giveUp, QUIET_SECONDS * 1000, `it gave no answer in ${QUIET_SECONDS} seconds.`).unref();
  }
  waiting.add(reject);
  try {
    return await Promise.race([promise, abandoned]);
  } finally {
    waiting.delete(reject);
    if (waiting.size > 0) timer?.refresh();
    else {
      process.off('beforeExit', onIdle);
      clearTimeout(timer);
    }
  }
}
