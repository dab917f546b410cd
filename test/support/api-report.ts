import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { findUndocumented } from './hover-text.js';
import { root } from './markdown.js';

export const entryPoints = Object.values(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).exports)
  .map((target) => /^\.\/dist\/(.+)\.d\.ts$/.exec(target.import?.types ?? '')?.[1])
  .filter(Boolean);

/**
 * `declarations` has each entry point's exports, without comments, and under `supporting` the types that these mention
 * but that no entry point exports: a change to one of them reaches users all the same. `undocumented` lists the
 * exports, and the members of all these types, that have no TSDoc.
 */
export function reportApi() {
  mkdirSync(join(root, '.cache'), { recursive: true });
  const folder = mkdtempSync(join(root, '.cache', 'api-'));
  try {
    return describeExports(emitDeclarations(folder), folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function emitDeclarations(outDir) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), {}, host);
  const emitting = { noEmit: false, noCheck: true, emitDeclarationOnly: true, removeComments: false };
  const sources = entryPoints.map((name) => join(root, `src/${name}.ts`));
  ts.createProgram(sources, { ...options, ...emitting, rootDir: root, outDir }).emit();
  const paths = { '@unstale/*': [join(outDir, 'packages/*/src/index.d.ts')] };
  const entries = entryPoints.map((name) => join(outDir, `src/${name}.d.ts`));
  return ts.createProgram(entries, { ...options, paths, types: [], noLib: true, lib: undefined });
}

function describeExports(program, folder) {
  const checker = program.getTypeChecker();
  const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const statementsOf = (symbol) =>
    (symbol.declarations ?? [])
      .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
      .filter((node) => node.parent && ts.isSourceFile(node.parent) && node.parent.fileName.startsWith(folder));
  const print = (symbols) =>
    symbols
      .map((symbol) => {
        const own = statementsOf(original(symbol)).map((node) => declarationText(node));
        const kind = symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration) ? ' (type only)' : '';
        return `// ${symbol.name}${kind}\n${own.join('\n')}\n`;
      })
      .sort()
      .join('\n');

  const exported = entryPoints.map((name) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(folder, `src/${name}.d.ts`)));
    return [name, checker.getExportsOfModule(module)];
  });
  const reached = new Set(exported.flatMap(([, symbols]) => symbols.map(original)));
  const exportCount = reached.size;
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol && statementsOf(original(symbol)).length > 0) reached.add(original(symbol));
    ts.forEachChild(node, visit);
  };
  for (const symbol of reached) statementsOf(symbol).forEach(visit);

  const groups = [...exported, ['supporting', [...reached].slice(exportCount)]];
  const statements = [...reached].map(statementsOf);
  return {
    declarations: Object.fromEntries(groups.map(([name, symbols]) => [name, print(symbols)])),
    undocumented: findUndocumented(statements.slice(0, exportCount).flat(), statements.flat(), folder),
  };
}

/** Without TSDoc, and without the line break that TSDoc puts before a parameter, so that no comment changes a report. */
function declarationText(node) {
  return node
    .getText()
    .replace(/^(export )?(declare )?/, '')
    .replace(/(?<=\(|, )\n *(?=\/\*\*)/g, '')
    .replace(/\/\*\*[^]*?\*\/\s*/g, '');
}
