import ts from 'typescript';

/** A TypeScript program over these files, with the project's own compiler options. */
export function programOf(files, overrides = {}) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  return ts.createProgram(files, { ...options, ...overrides });
}
