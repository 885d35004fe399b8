import { createHash, hash } from 'node:crypto';

/** Identifies content for the cache. */
export function digest(content: string | Uint8Array): string {
  return hash('sha1', content, 'base64url');
}

/** The content hash in file names. */
export function nameHash(content: string | Uint8Array): string {
  return hash('sha256', content, 'hex').slice(0, 8);
}

export function integrityOf(content: Uint8Array): string {
  return `sha384-${createHash('sha384').update(content).digest('base64')}`;
}
