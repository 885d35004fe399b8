/** Whether a text is ASCII, not counting the placeholders of kept comments. */
export function isAscii(text: string): boolean {
  return Buffer.byteLength(text) === text.length || !/[^\0-\x7f](?<!\/\*!§)/.test(text);
}

/** False only if a script writes no character beyond ASCII as an escape. */
export function hasEscapes(text: string): boolean {
  return /\\[ux23]/.test(text);
}
