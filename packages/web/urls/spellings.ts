/** A part of a URL as it is sent and, where that differs, as a person would write it. */
export function spellingsOf(text: string): string[] {
  try {
    return text.includes('%') ? [text, decodeURI(text)] : [text];
  } catch {
    return [text];
  }
}
