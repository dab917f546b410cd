import { messageOf, tlsAdvice, UnstaleError } from '@unstale/core';

const CONSEQUENCE = 'Nothing from it is cached until it is followed, which is tried again every few seconds.';

/** Each step says what is wrong and how an administrator puts it right. */
export function setupError(steps: readonly string[]): UnstaleError {
  const list = steps.map((step) => `- ${step.replaceAll('\n', '\n    ')}`).join('\n');
  return new UnstaleError('FOLLOW_SETUP_NEEDED', `The database is not set up for "follow". ${CONSEQUENCE}\n${list}`);
}

export function toFollowError(cause: unknown): UnstaleError {
  if (cause instanceof UnstaleError && cause.code === 'FOLLOW_SETUP_NEEDED') return cause;
  const reason = [messageOf(cause).replace(/\.?$/, '.'), tlsAdvice(cause) ?? []].flat().join(' ');
  return new UnstaleError('FOLLOW_INTERRUPTED', `Following the database failed: ${reason} ${CONSEQUENCE}`, { cause });
}
