// A name such as `target` cannot be shortened as such, as public and built-in types have it too. So
// the build first renames it on our own types, as an editor would, and checks the types again.
import { readFileSync } from 'node:fs';
import ts from 'typescript';

/** Members, by the class or interface that declares them. No user or library may see these. */
const MEMBERS: Record<string, string> = {
  Node: 'target',
  PropertyStore: 'keys',
  FieldStore: 'assign',
  ProxyNode: 'assign',
  HiddenParent: 'add remove has dispose',
  TimelineState: 'open',
  OutsideReads: 'add dispose',
  Gap: 'index count',
  Chunk: 'index',
  Route: 'length',
  Sequence: 'remove indexOf slice size',
  UndoableList: 'remove push',
  ParentLinks: 'add remove find',
  EditDetail: 'undo bare',
  SnapshotCache: 'value set',
  Claim: 'next',
  Plan: 'options',
  PendingValue: 'value',
  Walk: 'path at',
  DifferenceSink: 'value splice',
  Timeline: 'done limit mergeWithin beginGroup clear',
  Patcher: 'open put',
  PatchFormat: 'path value',
  PatchWriter: 'format patches',
  Run: 'patches',
  Place: 'path',
  Operation: 'path from value bare',
  Destination: 'source',
  ListOperations: 'put',
  Pipeline: 'refresh dispose follow',
  PipelinePart: 'dispose',
  Result: 'update',
  ResultArray: 'update',
  Groups: 'update',
  Group: 'array key',
  SegmentTree: 'result size set',
  PerRowOperator: 'accept',
  RowTable: 'add remove',
  ItemReads: 'add clear',
  NodeRead: 'next keys',
  Read: 'next count key',
  Link: 'parent',
  PathStop: 'follow',
  Tap: 'deep',
  RepeatedOperation: 'source',
  BoundType: 'parent name live',
  BoundTypes: 'put',
  WalkFrom: 'from',
  Converter: 'encode decode',
  WritePlanner: 'put',
  SpliceWrite: 'count',
  Incoming: 'fill apply',
  YjsBinding: 'options',
  Copied: 'name',
};

/** The program of the entries `roots`, with those members renamed. Each line stays where it was. */
export function programWithOwnMembers(roots: string[]): ts.Program {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const rewritten = new Map<string, string>();
  const textOf = (file: string) => rewritten.get(file) ?? readFileSync(file, 'utf8');
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => roots,
    getScriptVersion: (file) => `${rewritten.has(file)}`,
    getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(textOf(file)),
  });
  const sources = () =>
    service
      .getProgram()!
      .getSourceFiles()
      .filter((file) => !file.isDeclarationFile);

  const places = new Map<string, ts.RenameLocation & { name: string }>();
  for (const type of sources().flatMap(({ statements }) => statements)) {
    if (!ts.isClassDeclaration(type) && !ts.isInterfaceDeclaration(type)) continue;
    const parameters = type.members.flatMap((member) =>
      ts.isConstructorDeclaration(member) ? member.parameters : [],
    );
    const members = [...type.members, ...parameters.filter(({ modifiers }) => modifiers)];
    for (const name of MEMBERS[type.name!.text]?.split(' ') ?? []) {
      const at = members.find((member) => member.name?.getText() === name)?.name!.getStart();
      if (at === undefined)
        throw new Error(`${type.name!.text} has no ${name}. Take it off the list.`);
      const preferences = { providePrefixAndSuffixTextForRename: true };
      for (const place of service.findRenameLocations(
        type.getSourceFile().fileName,
        at,
        false,
        false,
        preferences,
      )!)
        places.set(`${place.fileName} ${place.textSpan.start}`, { ...place, name: `${name}_own` });
    }
  }
  const lastFirst = [...places.values()].sort((a, b) => b.textSpan.start - a.textSpan.start);
  for (const { fileName, textSpan, prefixText = '', suffixText = '', name } of lastFirst) {
    const text = textOf(fileName);
    const [before, after] = [text.slice(0, textSpan.start), text.slice(ts.textSpanEnd(textSpan))];
    rewritten.set(fileName, before + prefixText + name + suffixText + after);
  }

  const program = service.getProgram()!;
  const errors = sources().flatMap((file) => program.getSemanticDiagnostics(file));
  if (errors.length === 0) return program;
  const report = ts.formatDiagnostics(errors, ts.createCompilerHost(options));
  throw new Error(
    `A renaming of config/own-members.ts missed an object. Give it its type.\n${report}`,
  );
}
