import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export interface Entry {
  /** What users import: `notifying/persist/node`. */
  specifier: string;
  /** Its file name in `dist/`, without extension: `persist-node`. */
  name: string;
  /** The absolute path of its source file. */
  source: string;
}

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const manifest = JSON.parse(readFileSync(fromRoot('package.json'), 'utf8'));

function toEntry(subpath: string): Entry {
  if (subpath === '.') {
    return { specifier: manifest.name, name: 'index', source: fromRoot('src/index.ts') };
  }
  const name = subpath.slice(2).replaceAll('/', '-');
  const candidates = ['src', 'src/ui', 'src/storage'].map((folder) => `${folder}/${name}.ts`);
  const source = candidates.map(fromRoot).find((path) => existsSync(path));
  if (!source) {
    throw new Error(`package.json exports "${subpath}". Add ${candidates.join(' or ')}.`);
  }
  return { specifier: manifest.name + subpath.slice(1), name, source };
}

/** The `exports` of package.json are the one list that the build and the tests follow. */
export const entries: Entry[] = Object.keys(manifest.exports)
  .filter((subpath) => subpath !== './package.json')
  .map(toEntry);
