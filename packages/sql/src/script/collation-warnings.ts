import { defaultCollation, isGeneralCollation, knownCollation, LATIN1_COLLATION } from '../collation/collations.js';
import { isCaseSensitive } from '../ddl/column-types.js';
import type { DialectName } from '../dialects/dialect.js';
import type { ColumnDefinition, DdlStatement } from '../syntax/ddl.js';

/** The collations that a statement declares for a table or a column. */
export function declaredCollations(statement: DdlStatement): string[] {
  const ofColumn = ({ type }: ColumnDefinition) => type.collation ?? (type.charset && defaultCollation(type.charset));
  const declared =
    statement.kind === 'createTable'
      ? [statement.options.collation, ...statement.columns.map(ofColumn)]
      : statement.kind === 'alterTable'
        ? statement.actions.map((action) =>
            'options' in action ? action.options.collation : 'column' in action ? ofColumn(action.column) : undefined,
          )
        : [];
  return declared.filter((name): name is string => Boolean(name));
}

/** How text under this collation behaves differently outside MySQL. Undefined if it does not. */
export function collationDifference(declared: string, dialect: DialectName): string | undefined {
  const known = knownCollation(declared);
  const isExact = /(^binary|_bin)$/.test(declared) || isGeneralCollation(declared);
  const substitute = isCaseSensitive(declared) ? 'utf8mb4_bin' : 'utf8mb4_general_ci';
  const differences = [
    !known && !isExact && `it is not known, so text is compared and sorted as under ${substitute}`,
    known && known !== LATIN1_COLLATION && 'punctuation and letters beyond A to Z may be sorted in another order',
    known && dialect === 'sqlite' && 'a unique key tells rarer accented letters apart',
    !/^(utf8|ascii|binary)/.test(declared) && 'text is stored as UTF-8, so its length in bytes may differ',
  ].filter(Boolean);
  return differences.length > 0
    ? `The collation ${declared} differs from MySQL's: ${differences.join('; ')}.`
    : undefined;
}
