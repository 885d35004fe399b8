/** Properties of the window that no script can declare again. Trying it would stop the whole bundle. */
export const FIXED_NAMES: ReadonlySet<string> = new Set([
  'window',
  'document',
  'location',
  'top',
  'undefined',
  'NaN',
  'Infinity',
]);

const ACCESSORS = new Set(
  `name status closed opener history navigator localStorage sessionStorage indexedDB caches crypto customElements
  frameElement isSecureContext speechSynthesis trustedTypes cookieStore`.split(/\s+/),
);

/** Whether assigning to this global does something other than declaring a function of that name does. */
export function isWindowAccessor(name: string): boolean {
  return ACCESSORS.has(name) || /^on[a-z]+$/.test(name);
}
