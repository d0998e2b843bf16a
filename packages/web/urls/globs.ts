import picomatch from 'picomatch';

export type UrlTest = (url: string) => boolean;

function decodedOrSame(path: string): string {
  try {
    return decodeURI(path);
  } catch {
    return path;
  }
}

/** Whether any glob matches a URL's path, as it is sent or as a person would write it. */
export function matchesAnyGlob(globs: string[]): UrlTest {
  if (globs.length === 0) return () => false;
  // `*.pdf` means such a file in any folder, as it does in .gitignore.
  const rooted = globs.map((glob) => (glob.startsWith('/') || glob.startsWith('**') ? glob : `**/${glob}`));
  const matches = picomatch(rooted, { dot: true, windows: false });
  return (url) => {
    const { pathname } = new URL(url);
    return matches(pathname) || (pathname.includes('%') && matches(decodedOrSame(pathname)));
  };
}
