import type { FunctionDefinition, FunctionTable } from '../types/function-definition.js';

const FAMILIES: readonly FunctionTable[] = [];

export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(FAMILIES.flatMap(Object.entries));

export function findFunction(upperName: string): FunctionDefinition | undefined {
  return FUNCTIONS.get(upperName);
}
