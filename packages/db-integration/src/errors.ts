import { UnstaleError, isError } from '@unstale/core';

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

export const hasCode = (error: unknown, code: string): error is UnstaleError =>
  isError(error) && 'code' in error && error.code === code;
