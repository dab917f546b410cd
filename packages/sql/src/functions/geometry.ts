import type { FunctionDefinition, FunctionTable } from '../types/function-definition.js';
import { BINARY } from '../types/value-type.js';

const SHAPES = `
  GEOM GEOMETRY POINT LINE LINESTRING POLY POLYGON MPOINT MULTIPOINT MLINE MULTILINESTRING MPOLY MULTIPOLYGON GEOMCOLL
  GEOMETRYCOLLECTION
`;

const FROM_TEXT: FunctionDefinition = { arity: [1, 2], returns: BINARY };

/** What makes a value to store in a spatial column. These have no template: `rewriteGeometry` converts their constants. */
export const geometryFunctions: FunctionTable = {
  POINT: { arity: [2, 2], returns: BINARY },
  ...Object.fromEntries(
    SHAPES.trim()
      .split(/\s+/)
      .flatMap((shape) => [`${shape}FROMTEXT`, `ST_${shape}FROMTEXT`].map((name) => [name, FROM_TEXT])),
  ),
};
