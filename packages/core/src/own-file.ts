/**
 * The path or URL of the file that this code runs from, which is the application's bundle if it has one. It is read from
 * the stack, since a bundle has either no `__filename` or no `import.meta`.
 */
export function ownFile(): string {
  const file = keepStackSettings(() => {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_error, [site]) => site?.getFileName();
    return new Error().stack;
  });
  return file && /^(file:|\/|[a-z]:\\)/i.test(file) ? file : `${process.cwd()}/index.js`;
}

/** Undoes what `work` changes about the stack traces of the whole process. */
export function keepStackSettings<Result>(work: () => Result): Result {
  const original = {
    stackTraceLimit: Error.stackTraceLimit,
    prepareStackTrace: Reflect.get(Error, 'prepareStackTrace'),
  };
  try {
    return work();
  } finally {
    Object.assign(Error, original);
  }
}
