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

/** A refusal whose message is meant for the visitor. Any other error is shown without its message. */
export class RequestError extends UnstaleError {
  constructor(
    readonly status: keyof typeof CODES,
    message: string,
  ) {
    super(CODES[status], message);
  }
}

export const hasCode = (error: unknown, code: string): error is UnstaleError =>
  error instanceof Error && 'code' in error && error.code === code;
