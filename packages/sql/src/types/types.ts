import type { ParameterKind } from '../compile/compiled-statement.js';
import { collatedText } from '../ddl/column-types.js';
import { invalid } from '../errors.js';
import { findFunction } from '../functions/index.js';
import type { ResolvedColumn, Scopes } from '../scopes/scope.js';
import type { Call, Expression, Query } from '../syntax/index.js';
import { argumentsOf, resultsOf } from './bytes-as-text.js';
import type { Argument, FunctionDefinition } from './function-definition.js';
import { aggregateType, arithmeticType, castType, literalType, windowFunctionType } from './operator-types.js';
import {
  BINARY,
  BOOLEAN,
  commonText,
  commonType,
  DATETIME,
  decimal,
  DOUBLE,
  INTEGER,
  isEnumerated,
  isTemporal,
  isTrimmed,
  NULL,
  numericType,
  TEXT,
  UNKNOWN,
  UNSIGNED,
  type ValueType,
  withKnownScale,
} from './value-type.js';
import { wholeDigits } from './whole-digits.js';

const PARAMETER_TYPES = new Map(
  Object.entries({ null: NULL, integer: INTEGER, double: DOUBLE, text: TEXT, binary: BINARY, datetime: DATETIME }),
);

const WHOLE_PARTS = new Set(['FLOOR', 'CEIL', 'CEILING']);
const FORMATTERS = new Set(['DATE_FORMAT', 'TIME_FORMAT', 'FROM_UNIXTIME']);
const MAX_INTEGER_DIGITS = 17;

export function parameterType(kind: string | undefined): ValueType {
  return PARAMETER_TYPES.get(kind?.replace('[]', '') ?? '') ?? UNKNOWN;
}

/** The type pass: the MySQL type of every expression, worked out once when it is first asked for. */
export class Types {
  /** The type of `VALUES(column)`, in an upsert. */
  inserted: (column: string) => ValueType = () => UNKNOWN;
  readonly #expressions = new Map<Expression, ValueType>();
  readonly #queries = new Map<Query, readonly ValueType[]>();

  constructor(
    private readonly scopes: Scopes,
    private readonly kinds: readonly (ParameterKind | undefined)[],
  ) {}

  of(node: Expression): ValueType {
    let type = this.#expressions.get(node);
    if (!type) this.#expressions.set(node, (type = this.#infer(node)));
    return type;
  }

  /** As `of`, with a predicate as the integer that it is to the user. */
  value(node: Expression): ValueType {
    const type = this.of(node);
    return type.kind === 'boolean' ? INTEGER : type;
  }

  /** As `of`, for where a number is wanted: a hexadecimal literal and an ENUM are integers there. */
  number(node: Expression): ValueType {
    const type = this.of(node);
    return isEnumerated(type) || (node.kind === 'literal' && node.type === 'binary') ? INTEGER : numericType(type);
  }

  outputs(query: Query): readonly ValueType[] {
    let types = this.#queries.get(query);
    if (!types) this.#queries.set(query, (types = this.#inferOutputs(query)));
    return types;
  }

  column({ source, column }: ResolvedColumn): ValueType {
    const type = column.column?.type ?? this.outputs(source.query!)[column.position]!;
    return type.kind === 'boolean' ? INTEGER : withKnownScale(type);
  }

  argument(node: Expression): Argument {
    if (node.kind === 'keyword') return { type: TEXT, keyword: node.word };
    if (node.kind === 'interval') return { ...this.argument(node.value), keyword: node.unit };
    return {
      type: this.value(node),
      constant: constantOf(node),
      parameter: node.kind === 'parameter',
      wholeSeconds: node.kind === 'cast' || (node.kind === 'call' && FORMATTERS.has(node.name)),
      truth: this.of(node).kind === 'boolean' || (node.kind === 'literal' && node.truth),
    };
  }

  #inferOutputs(query: Query): readonly ValueType[] {
    const { outputs, open } = this.scopes.shapes.get(query)!;
    if (query.kind === 'select') return outputs.map(({ expression }) => this.value(expression));
    if (open) return outputs.map(() => UNKNOWN);
    // The first part alone decides the types of a recursive CTE.
    if (this.scopes.recursive.has(query)) return this.outputs(query.first);
    const parts = [query.first, ...query.rest.map((operation) => operation.query)].map((part) => this.outputs(part));
    return outputs.map((_, position) => commonType(parts.map((types) => types[position]!)));
  }

  #infer(node: Expression): ValueType {
    switch (node.kind) {
      case 'literal':
        return literalType(node);
      case 'parameter':
        return parameterType(this.kinds[node.index]);
      case 'column': {
        const resolved = this.scopes.columns.get(node);
        const aliased = resolved ? undefined : this.scopes.aliases.get(node);
        return resolved ? this.column(resolved) : aliased ? this.of(aliased) : UNKNOWN;
      }
      case 'default':
        return node.column ? this.of(node.column) : UNKNOWN;
      case 'inserted':
        return this.inserted(node.column);
      case 'unary':
        if (node.operator !== '-') return node.operator === '~' ? UNSIGNED : BOOLEAN;
        return this.number(node.operand).kind === 'integer' ? INTEGER : this.number(node.operand);
      case 'binary':
        return arithmeticType(node.operator, this.number(node.left), this.number(node.right));
      case 'subquery':
        return this.outputs(node.query)[0]!;
      case 'case':
        return commonType(resultsOf(this, node).map((result) => this.of(result)));
      case 'cast':
        return castType(node);
      case 'collate':
        return commonText([collatedText(node.collation)]);
      case 'aggregate':
        return aggregateType(node, node.args[0] ? this.value(node.args[0]) : NULL);
      case 'call':
        return this.#inferCall(node);
      case 'variable':
      case 'keyword':
      case 'interval':
      case 'row':
      case 'match':
        return UNKNOWN;
      default:
        return BOOLEAN;
    }
  }

  #inferCall(node: Call): ValueType {
    if (node.over) return windowFunctionType(node.name, node.args[0] ? this.value(node.args[0]) : NULL);
    const definition = findFunction(node.name);
    if (!definition) return UNKNOWN;
    checkArity(node.name, node.args.length, definition.arity);
    const { returns } = definition;
    if (typeof returns !== 'function') return returns;
    const args = argumentsOf(this, node).map((argument) => this.argument(argument));
    const type = returns(args);
    if (type.scale === 6 && isTemporal(type) && args.some((argument) => isTrimmed(argument.type)))
      return withKnownScale({ kind: type.kind });
    const roundsUpwards =
      node.name === 'ROUND' && type.kind === 'integer' && node.args[1] && !(Number(constantOf(node.args[1])) >= 0);
    const mayOverflow = roundsUpwards || (WHOLE_PARTS.has(node.name) && this.of(node.args[0]!).kind === 'decimal');
    return mayOverflow && wholeDigits(node.args[0]!, this.scopes, this) > MAX_INTEGER_DIGITS ? decimal(0) : type;
  }
}

export function checkArity(name: string, count: number, [least, most]: FunctionDefinition['arity']): void {
  if (count >= least && count <= most) return;
  const wanted = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
  throw invalid(`${name} takes ${wanted} argument${wanted.endsWith('1') ? '' : 's'}, but was given ${count}.`);
}

/** A literal's text, or a number's digits with their sign. */
export function constantOf(node: Expression): string | undefined {
  if (node.kind === 'literal') return node.type === 'null' || node.type === 'binary' ? undefined : node.value;
  if (node.kind !== 'unary' || node.operator !== '-' || node.operand.kind !== 'literal') return undefined;
  return ['integer', 'decimal', 'double'].includes(node.operand.type) ? `-${node.operand.value}` : undefined;
}
