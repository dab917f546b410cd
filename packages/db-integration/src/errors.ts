import { types } from 'node:util';
import { UnstaleError } from '@unstale/core';

export const invalidDefinition = (message: string, cause?: unknown): UnstaleError =>
  new UnstaleError('INVALID_SAVED_QUERY', message, { cause });

const CODES = {
  400: 'INVALID_REQUEST',
  403: 'ACCESS_DENIED',
  404: 'PAGE_NOT_FOUND',
  405: 'INVALID_REQUEST',
  409: 'EDIT_CONFLICT',
  413: 'REQUEST_TOO_LARGE',
} as const;

/** A 4xx error whose message is shown to the visitor. The message of any other error is hidden from them. */
export class RequestError extends UnstaleError {
  constructor(
    readonly status: keyof typeof CODES,
    message: string,
  ) {
    super(CODES[status], message);
  }
}

/** Under Jest, Node's own errors are no instances of the `Error` that this code sees. */
const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

export const hasCode = (error: unknown, code: string): error is UnstaleError =>
  isError(error) && 'code' in error && error.code === code;

/** A URL parameter that is missing or wrong. A page with a form shows `problem` at the parameter's field. */
export class ParameterError extends RequestError {
  constructor(
    readonly parameter: string,
    readonly problem: string,
    message: string,
  ) {
    super(400, message);
  }
}

/** An error's message for a page. A host's error may quote a connection URL, so credentials in URLs are hidden. */
export const messageOf = (error: unknown): string =>
  (isError(error) ? error.message : String(error))
    .replace(/(?<=\/\/[^\s:/]*:)\S*(?=@)/g, '***')
    .replace(/(?<=(?:password|pwd|secret|token)=)[^\s&;]+/gi, '***');
