import { describeValue, UnstaleError, type Cache, type LoadOptions, type WrapOptions } from '@unstale/core';
import { checkOptions, checkTags } from '../arguments.js';
import type { Codecs } from '../values/codecs.js';
import { copyGraph } from '../values/copy-graph.js';
import { CallKeys } from './call-key.js';

const invalid = (message: string) => new UnstaleError('INVALID_ARGUMENT', message);

export function wrap<Args extends unknown[], Result>(
  cache: Cache,
  codecs: Codecs,
  name: string,
  fn: (...args: Args) => Result | PromiseLike<Result>,
  given: WrapOptions<Args> = {},
): (...args: Args) => Promise<Result> {
  if (typeof name !== 'string' || name === '') {
    throw invalid(`wrap() takes a name first, which keeps functions apart in the cache; got ${describeValue(name)}.`);
  }
  if (typeof fn !== 'function') throw invalid(`wrap() takes a function after the name, got ${describeValue(fn)}.`);
  const tagsOf = typeof given?.tags === 'function' ? given.tags : undefined;
  const options = (tagsOf ? { ...given, tags: undefined } : given) as LoadOptions;
  checkOptions(options);
  checkTags(options.tags ?? []);
  const keys = new CallKeys(name, codecs);
  const keepInstance = (object: object) => (codecs.idOf(object) === undefined ? undefined : object);

  return async (...args) => {
    const key = keys.of(args);
    // `fn` runs after the cache has been read, and the caller may change its objects before then.
    const hasObjects = args.some((argument) => typeof argument === 'object');
    const copies = hasObjects ? (copyGraph(args, keepInstance) as Args) : args;
    const load = () => {
      if (!hasObjects || keys.of(copies) === key) return fn(...copies);
      throw invalid(`An argument of "${name}" changed before the function ran. Await the call before you change it.`);
    };
    return cache.getOrSet(key, load, tagsOf ? { ...options, tags: checkTags(tagsOf(...args)) } : options);
  };
}
