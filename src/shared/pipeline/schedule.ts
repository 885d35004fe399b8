import { setImmediate } from 'node:timers/promises';
import type { SourceKind } from '../plan/kinds.js';
import type { RulePlan } from '../plan/plan.js';
import type { PlannedSource } from '../plan/select.js';

/** The slowest work starts first. Sass and import chains also need our answers as they go. */
const ORDER: readonly SourceKind[] = ['sass', 'less', 'typescript', 'module', 'script', 'css', 'copy'];
/** Sass asks for one partial at a time, and each answer waits for the end of a turn. */
const TURN_MS = 0.3;

/** Starts all sources without keeping the compilers that wait for us waiting. The results are in the plans' order. */
export async function inGoodOrder<T>(
  plans: readonly RulePlan[],
  start: (plan: RulePlan, source: PlannedSource) => Promise<T>,
): Promise<T[][]> {
  const started = new Map<PlannedSource, Promise<T>>();
  let turn = performance.now();
  for (const kind of ORDER) {
    for (const plan of plans) {
      for (const source of plan.sources) {
        if (source.kind !== kind) continue;
        started.set(source, start(plan, source));
        if (performance.now() - turn < TURN_MS) continue;
        await setImmediate();
        turn = performance.now();
      }
    }
  }
  return Promise.all(plans.map(({ sources }) => Promise.all(sources.flatMap((source) => started.get(source) ?? []))));
}
