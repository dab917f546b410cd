import type { FunctionDefinition, FunctionTable } from '../types/function-definition.js';
import { baseFunctions } from './bases.js';
import { controlFunctions } from './control.js';
import { encodingFunctions } from './encodings.js';
import { geometryFunctions } from './geometry.js';
import { hashFunctions } from './hashes.js';
import { jsonBuildingFunctions } from './json/building.js';
import { jsonReadingFunctions } from './json/reading.js';
import { mathematicalFunctions } from './mathematics.js';
import { roundingFunctions } from './rounding.js';
import { informationFunctions } from './information.js';
import { clockFunctions } from './temporal/clock.js';
import { conversionFunctions } from './temporal/conversions.js';
import { differenceFunctions } from './temporal/differences.js';
import { formattingFunctions } from './temporal/formatting.js';
import { partFunctions } from './temporal/parts.js';
import { scanningFunctions } from './temporal/scanning.js';
import { shiftingFunctions } from './temporal/shifting.js';
import { buildingFunctions } from './text/building.js';
import { regexpFunctions } from './text/regexp.js';
import { searchingFunctions } from './text/searching.js';
import { slicingFunctions } from './text/slicing.js';
import { untranslatedFunctions } from './untranslated.js';

const FAMILIES: readonly FunctionTable[] = [
  baseFunctions,
  controlFunctions,
  encodingFunctions,
  geometryFunctions,
  hashFunctions,
  jsonBuildingFunctions,
  jsonReadingFunctions,
  mathematicalFunctions,
  roundingFunctions,
  informationFunctions,
  clockFunctions,
  conversionFunctions,
  differenceFunctions,
  formattingFunctions,
  partFunctions,
  scanningFunctions,
  shiftingFunctions,
  buildingFunctions,
  regexpFunctions,
  searchingFunctions,
  slicingFunctions,
  untranslatedFunctions,
];

export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  FAMILIES.flatMap((family) => Object.entries(family)),
);

export function findFunction(upperName: string): FunctionDefinition | undefined {
  return FUNCTIONS.get(upperName);
}
