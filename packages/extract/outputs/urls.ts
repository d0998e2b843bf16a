/** A base is copied into every link, so an enormous one would multiply the page's size. */
const MAX_BASE_LENGTH = 4096;

export function absoluteUrl(reference: string | null | undefined, baseUrl: string): string | null {
  if (reference === null || reference === undefined) return null;
  const base = baseUrl && baseUrl.length <= MAX_BASE_LENGTH ? baseUrl : undefined;
  return (URL.parse(reference, base) ?? URL.parse(reference))?.href ?? null;
}

/** Like `resolveUrl`, but an absolute address stays as written, for callers that compare it with the feed's own. */
export function resolveIfRelative(reference: string | null | undefined, baseUrl: string): string | null {
  return reference && URL.canParse(reference) ? reference.trim() : resolveUrl(reference, baseUrl);
}

/** The absolute form where there is one, else the reference as written; null when it is empty. */
export function resolveUrl(reference: string | null | undefined, baseUrl: string): string | null {
  const written = reference?.trim();
  return written ? (absoluteUrl(written, baseUrl) ?? written) : null;
}
