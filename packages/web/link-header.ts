/** A target, a quoted string, a separator, or a bare word. */
const TOKEN = /<[^<>]*>|"(?:[^"\\]|\\.)*"|[;,=]|[^\s<>";,=]+/g;

/** The target of the first link with this relation in a Link header (RFC 8288). */
export function linkWithRel(header: string, relation: string): string | undefined {
  const tokens = header.match(TOKEN) ?? [];
  let target: string | undefined;
  for (const [index, token] of tokens.entries()) {
    if (token.startsWith('<')) target = token.slice(1, -1);
    if (target === undefined || token.toLowerCase() !== 'rel' || tokens[index + 1] !== '=') continue;
    const relations = (tokens[index + 2] ?? '').toLowerCase().split(/["\s]+/);
    if (relations.includes(relation)) return target;
    // Only a link's first `rel` counts.
    target = undefined;
  }
  return undefined;
}
