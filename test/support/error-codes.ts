import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './markdown.js';

const CODE = /^[A-Z]+(_[A-Z]+)*$/;
const namesACode = (name) => /^code$|Code$|CODES/.test(name?.text ?? '');

function nodesOf(source) {
  const nodes = [];
  const visit = (node) => void (nodes.push(node), ts.forEachChild(node, visit));
  visit(source);
  return nodes;
}

function literalsIn(node) {
  if (!node) return [];
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(literalsIn);
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken) {
    return [node.left, node.right].flatMap(literalsIn);
  }
  if (ts.isParenthesizedExpression(node)) return literalsIn(node.expression);
  if (ts.isAsExpression(node)) return literalsIn(node.expression);
  if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(({ initializer }) => literalsIn(initializer));
  if (ts.isUnionTypeNode(node)) return node.types.flatMap((type) => literalsIn(type.literal));
  return [];
}

/**
 * Every error code in these sources: the text given to a parameter, property or variable called `code` or `…Code`,
 * and the members of a type with such a name, or of a table of `CODES`. Predicates such as `hasCode` raise nothing.
 */
export function errorCodesIn(texts) {
  const nodes = texts.flatMap((text) => nodesOf(ts.createSourceFile('source.ts', text, ts.ScriptTarget.Latest, true)));
  const positions = new Map();
  for (const node of nodes.filter(ts.isFunctionLike)) {
    const position = node.parameters.findIndex(({ name }) => namesACode(name));
    const name = (node.name ?? node.parent.name)?.text;
    if (position >= 0 && name && !/^(has|is)[A-Z]/.test(name))
      positions.set(name, [...(positions.get(name) ?? []), position]);
  }

  const calleeOf = (call) => {
    if (call.expression.kind !== ts.SyntaxKind.SuperKeyword) return (call.expression.name ?? call.expression).text;
    return ts.findAncestor(call, ts.isClassLike).heritageClauses[0].types[0].expression.text;
  };
  const codes = nodes.flatMap((node) => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      return (positions.get(calleeOf(node)) ?? []).flatMap((position) => literalsIn(node.arguments?.[position]));
    }
    return namesACode(node.name) ? literalsIn(ts.isTypeAliasDeclaration(node) ? node.type : node.initializer) : [];
  });
  return [...new Set(codes.filter((code) => CODE.test(code)))].sort();
}

export function packageSources() {
  return readdirSync(join(root, 'packages'))
    .map((name) => join(root, 'packages', name, 'src'))
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(file, 'utf8'));
}
