/** Validators may come from a remote device, and go back out in a request. */
const SENDABLE = /^[ -~]{1,1024}$/;

/** The headers that ask whether a response has changed since; null if it gave no way to ask. */
export function conditionsOf(headers: Record<string, string>): Record<string, string> | null {
  const { etag = '', 'last-modified': modified = '', date = '' } = headers;
  // Dates count whole seconds, so one as new as the response would hide a second change within that second.
  const isTooNew = Date.parse(modified) >= Date.parse(date);
  const conditions = {
    ...(SENDABLE.test(etag) && { 'if-none-match': etag }),
    ...(SENDABLE.test(modified) && !isTooNew && { 'if-modified-since': modified }),
  };
  return Object.keys(conditions).length > 0 ? conditions : null;
}
