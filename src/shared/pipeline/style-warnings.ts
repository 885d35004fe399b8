import type { Diagnostic } from '../base/diagnostics.js';
import { orderWarnings } from '../styles/head.js';
import { baseWarnings, type Variables } from '../styles/variables.js';
import type { Unit } from './unit.js';

/** Where a rule's stylesheets differ from separate links because of other sheets. `all` are the units of every rule. */
export function styleWarnings(units: readonly Unit[], isJoined: boolean, all: readonly Unit[]): Diagnostic[] {
  const heads = units.flatMap(({ style }) => (style ? [style.head] : []));
  return [
    ...(isJoined ? [heads.flat()] : heads).flatMap(orderWarnings),
    ...baseWarnings(variablesOf(units), variablesOf(all)),
  ];
}

function variablesOf(units: readonly Unit[]): Variables[] {
  return units.flatMap(({ style }) => style?.variables ?? []);
}
