import { relative } from 'node:path';
import ts from 'typescript';

/**
 * Lists, as `file: Type.member`, the `exported` statements that have no TSDoc, and the members of the `reachable`
 * statements that have none. `folder` holds their declaration files.
 */
export function findUndocumented(exported, reachable, folder) {
  const members = [];
  const visit = (node) => {
    if (isPrivate(node)) return;
    if (isMember(node) && !isDiscriminant(node)) members.push(node);
    ts.forEachChild(node, visit);
  };
  reachable.forEach(visit);
  const fileOf = (node) => relative(folder, node.getSourceFile().fileName).replace(/\.d\.ts$/, '.ts');
  const missing = [...exported, ...members].filter((node) => !hasTsDoc(node));
  return missing.map((node) => `${fileOf(node)}: ${namesOf(node).join('.')}`).sort();
}

const hasTsDoc = (node) => node.jsDoc?.some(({ comment }) => comment) ?? false;

const isMember = (node) => (ts.isTypeElement(node) || ts.isClassElement(node)) && node.name !== undefined;

const isPrivate = (node) =>
  isMember(node) &&
  (ts.isPrivateIdentifier(node.name) || (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private) !== 0);

/** A member such as `kind: 'select'`, whose one possible value says all there is to say. */
const isDiscriminant = (node) =>
  ts.isPropertySignature(node) && ts.isLiteralTypeNode(node.type) && ts.isStringLiteral(node.type.literal);

function namesOf(node) {
  if (ts.isSourceFile(node)) return [];
  const { name } = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node;
  const outer = ts.isVariableDeclaration(node) ? [] : namesOf(node.parent);
  return name ? [...outer, name.getText()] : outer;
}
