import { quoteName } from '../../fragments/quote-name.js';
import type { Source } from '../../scopes/scope.js';

export function tableName({ realName, database }: Source): string {
  return (database === undefined ? '' : `${quoteName(database)}.`) + quoteName(realName);
}
