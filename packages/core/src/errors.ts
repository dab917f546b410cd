import { types } from 'node:util';

/** The base of every error that Unstale raises. `code` is stable; the message says what to do. */
export class UnstaleError extends Error {
  /** Identifies the kind of failure, such as `LOAD_TIMEOUT`. docs/errors.md lists them all. */
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
    this.code = code;
  }
}

/** Hides the password in every URL in `text`, whether it stands before the `@` or in the query. */
export function redact(text: string): string {
  return text
    .replace(/(\/\/[^\s:/]*:)\S*@/g, '$1***@')
    .replace(/([?&;][\w-]{0,20}(?:password|pwd|secret|token)=)[^\s&;]*/gi, '$1***');
}

/** Also true of Node's own errors under a test runner such as Jest, which gives the code an `Error` of its own. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

/** The message of anything thrown, safe to show. */
export function messageOf(error: unknown): string {
  if (isError(error) && error.message === '' && 'errors' in error && Array.isArray(error.errors))
    return messageOf(error.errors[0]);
  return redact(isError(error) ? error.message : String(error));
}

/** Names an object whose contents are not its fields. */
export function kindOfContainer(value: object): string | undefined {
  if (types.isPromise(value)) return 'a promise (await it first)';
  if (types.isMap(value)) return 'a Map';
  if (types.isSet(value)) return 'a Set';
  return types.isDate(value) ? 'a Date' : undefined;
}

/** Names a wrong argument in a message. Text is never repeated, as it may be a secret. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return value === '' ? 'an empty string' : 'a string';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty array' : 'an array';
  if (typeof value === 'number' || typeof value === 'boolean' || value == null) return String(value);
  return typeof value === 'object' ? (kindOfContainer(value) ?? 'an object') : `a ${typeof value}`;
}

/** For a failure whose type is not known. An object is passed on as it is, as it may be an Error of another realm. */
export function asError(error: unknown): Error {
  return typeof error === 'object' && error !== null ? (error as Error) : new Error(String(error));
}
