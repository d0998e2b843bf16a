// A name for each URL that is its own, and is valid on Linux, macOS and Windows.
import { hash } from 'node:crypto';

const MAX_PART_BYTES = 100;
/** With the file's own name, this leaves 50 of Windows' 260 characters for the folder that the user chose. */
const MAX_FOLDERS_BYTES = 90;

const FORBIDDEN = /[<>:"/\\|?*\p{C}]/gu;
const DEVICE_NAME = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:\.|$)/i;
const EXTENSION = /(?<=.)\.[a-z\d]{1,10}$/i;
/** What a page's `.md` or `.txt` takes the place of. Any other ending is part of the name, as in `v1.2`. */
const PAGE_EXTENSION = /\.(?:[sx]?html?|php|aspx?|jsp|pdf|docx|md|txt)$/i;

/** `replace` is for a file made from the page; `fallback` is for its own bytes, if the URL has no extension. */
export type Extension = { replace: string } | { fallback: string };

function decoded(text: string): string {
  try {
    return decodeURIComponent(text).normalize('NFC');
  } catch {
    return text;
  }
}

/** A leading dot would hide the file, or make a folder such as `.git`, which other programs obey. */
function validPart(part: string): string {
  const plain = part.replace(FORBIDDEN, '_').replace(/[. ]$/, '_');
  return /^[. ]/.test(plain) || DEVICE_NAME.test(plain) ? `_${plain}` : plain;
}

function cut(text: string, bytes: number): string {
  return new TextDecoder().decode(Buffer.from(text).subarray(0, bytes), { stream: true });
}

/** The same for names that some file system takes to be one. */
const folded = (path: string): string => path.toLowerCase().toUpperCase().normalize('NFD');

const markOf = (text: string): string => `~${hash('sha256', text).slice(0, 8)}`;

function splitName(name: string, wanted: Extension): [stem: string, extension: string] {
  if ('replace' in wanted) return [name.replace(PAGE_EXTENSION, '') || 'index', wanted.replace];
  const extension = EXTENSION.exec(name)?.[0];
  return extension ? [name.slice(0, -extension.length), extension] : [name || 'index', wanted.fallback];
}

export class FileNames {
  /** Whether some name is not plainly its URL's host and path. */
  hasAltered = false;
  private readonly taken = new Map<string, 'file' | 'folder'>();

  constructor(reservedName: string) {
    this.taken.set(folded(reservedName), 'file');
  }

  /** `HOST/PATH`, with `/` between its parts. Of two that would be the same, the later gets a mark. */
  claim(url: string, wanted: Extension): string {
    const { hostname, port, pathname, search, hash: fragment } = new URL(url);
    const parts = [port ? `${hostname}_${port}` : hostname, ...pathname.split('/').slice(1).map(decoded)];
    const [stem, extension] = splitName(parts.pop() ?? '', wanted);
    const query = decoded(search.slice(1) + fragment);
    const { folder, isCut } = this.claimFolders(parts);
    const whole = query ? `${stem}@${query}` : stem;
    const short = cut(whole, MAX_PART_BYTES);
    let path = '';
    for (let tries = isCut || short !== whole ? 1 : 0; !path || this.taken.has(folded(path)); tries++) {
      path =
        folder +
        validPart(
          short + (tries > 0 ? markOf(url) : '') + (tries > 1 ? `-${this.taken.size + tries}` : '') + extension,
        );
    }
    this.taken.set(folded(path), 'file');
    this.hasAltered ||= path !== [...parts, stem + extension].join('/');
    return path;
  }

  private claimFolders(parts: string[]): { folder: string; isCut: boolean } {
    let folder = '';
    for (const part of parts.filter(Boolean)) {
      const short = cut(part, MAX_FOLDERS_BYTES - 10);
      let next = folder + validPart(short === part ? part : short + markOf(part));
      if (folder && Buffer.byteLength(next) > MAX_FOLDERS_BYTES) return { folder, isCut: true };
      while (this.taken.get(folded(next)) === 'file') next += '_';
      this.taken.set(folded(next), 'folder');
      folder = `${next}/`;
    }
    return { folder, isCut: false };
  }
}
