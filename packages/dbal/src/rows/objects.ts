import type { Row } from '../api/values.js';

type Columns = readonly { readonly name: string }[];
type Rows = readonly (readonly unknown[])[];

export type ObjectMaker = (rows: Rows) => Row[];

/** Generating code costs about as much as it saves on this many rows. */
const WORTH_GENERATING = 200;

/** Of two columns with one name, the later wins. */
export function toObject(columns: Columns, values: readonly unknown[]): Row {
  const row: Row = {};
  for (let at = 0; at < columns.length; at++) {
    const { name } = columns[at]!;
    if (name !== '__proto__') row[name] = values[at];
    else Object.defineProperty(row, name, { value: values[at], enumerable: true, writable: true, configurable: true });
  }
  return row;
}

export function toObjects(columns: Columns, rows: Rows): Row[] {
  return rows.map((values) => toObject(columns, values));
}

/** `toObjects` for columns that come again and again. Once it has made many rows, it uses an object literal. */
export function objectMaker(columns: Columns): ObjectMaker {
  let made = 0;
  let generated: ObjectMaker | undefined;
  return (rows) => {
    if (!generated && (made += rows.length) >= WORTH_GENERATING) generated = generate(columns);
    return generated ? generated(rows) : toObjects(columns, rows);
  };
}

/** Names enter the code only as JSON strings. A plain `__proto__` key would set the prototype; a computed one does not. */
function generate(columns: Columns): ObjectMaker {
  const fields = columns.map(
    ({ name }, at) => `${JSON.stringify(name === '__proto__' ? [name] : name)}: values[${at}]`,
  );
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    return new Function('rows', `return rows.map((values) => ({ ${fields.join()} }))`) as ObjectMaker;
  } catch {
    // Node was started with --disallow-code-generation-from-strings.
    return (rows) => toObjects(columns, rows);
  }
}
