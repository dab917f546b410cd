import { CallGuard, UnstaleError, type Backend, type BackendContext, type BackendFactory } from '@unstale/core';

const REQUIRED_METHODS = ['getMany', 'setMany', 'deleteMany', 'compareAndSetMany'] as const;

/** Gives a user's backend the deadline and circuit breaker that the built-in ones have. */
export function createCustomBackend(factory: BackendFactory, context: BackendContext): Backend {
  const { cacheName, clock, options, reportBreaker } = context;
  const backend = factory(context);
  const missing = REQUIRED_METHODS.filter((name) => typeof (backend as Backend | undefined)?.[name] !== 'function');
  if (missing.length > 0) {
    throw new UnstaleError(
      'INVALID_CONFIGURATION',
      `The backend factory of cache "${cacheName}" must return an object with ${missing.join(', ')}, not a promise.`,
    );
  }
  const timeout = (options.timeout as number | undefined) ?? 1;
  const target = `The backend of cache "${cacheName}"`;
  const guard = new CallGuard({ target, timeout, clock, onStateChange: reportBreaker });
  const oneEach = async <Answer>(method: string, asked: readonly unknown[], call: () => unknown) => {
    const answers = await call();
    if (Array.isArray(answers) && answers.length === asked.length) return answers as Answer[];
    throw new UnstaleError('BACKEND_UNAVAILABLE', `${target} must answer ${method} with one result for each item.`);
  };
  return {
    maxValueBytes: backend.maxValueBytes,
    getMany: (keys) => guard.run(() => oneEach('getMany', keys, () => backend.getMany(keys))),
    setMany: (writes) => guard.run(() => backend.setMany(writes)),
    deleteMany: (keys) => guard.run(() => backend.deleteMany(keys)),
    compareAndSetMany: (swaps) =>
      guard.run(() => oneEach('compareAndSetMany', swaps, () => backend.compareAndSetMany(swaps))),
    scan: backend.scan && ((from, limit) => guard.run(() => backend.scan!(from, limit))),
    publish: backend.publish?.bind(backend),
    subscribe: backend.subscribe?.bind(backend),
    close: backend.close?.bind(backend),
  };
}
