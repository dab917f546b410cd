import type { ColumnDefinition } from '../../syntax/ddl.js';
import { typeText } from '../column-types.js';
import { shortened } from './names.js';

const MARK = ' must fit ';

/** The CHECK that holds a column to its MySQL type is named so that the engine's own error explains itself. */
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
