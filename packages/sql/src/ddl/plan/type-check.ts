import type { ColumnDefinition } from '../../syntax/ddl.js';
import { typeText } from '../column-types.js';
import { shortened } from './names.js';

const MARK = ' must fit ';

/**
 * The name of the CHECK that enforces a column's MySQL type. The engine's error shows it, so it says what was wrong.
 */
export function typeCheckName({ name, type }: ColumnDefinition): string {
  return (
    shortened(name, 30) +
    MARK +
    (type.members ? `its ${type.name}` : typeText({ ...type, zerofill: false }).slice(0, 20))
  );
}

export function isTypeCheck(name: string | undefined): boolean {
  return name?.includes(MARK) === true;
}
