import { isRecord, loadLibrary, messageOf, UnstaleError } from '@unstale/core';
import type * as Jiti from 'jiti';
import { compileCacheFolder } from './compile-cache.js';

/**
 * Runs the file once, and gives its default export or `module.exports`. A function is called, and a promise awaited.
 */
export async function evaluateModule(text: string, file: string): Promise<unknown> {
  try {
    const { createJiti } = loadLibrary<typeof Jiti>('jiti');
    const jiti = createJiti(file, {
      interopDefault: false,
      fsCache: compileCacheFolder(),
      // A CommonJS file must not be put in strict mode.
      transformOptions: { babel: { sourceType: 'unambiguous' } },
    });
    // Without `forceTranspile`, jiti first tries JavaScript in Node. That reads the file again as UTF-8, ignores later
    // edits, and runs a file that throws a second time.
    const exported = await defaultExport(
      await jiti.evalModule(text, { filename: file, async: true, forceTranspile: true }),
    );
    return typeof exported === 'function' ? await (exported as () => unknown)() : exported;
  } catch (cause) {
    throw new UnstaleError('CONFIG_UNREADABLE', `${file} could not be loaded: ${messageOf(cause).trim()}`, { cause });
  }
}

function defaultExport(module: unknown): unknown {
  if (!isRecord(module)) return module;
  const isModule = module.__esModule === true || Symbol.toStringTag in module;
  // A module that was compiled to CommonJS has its default export one level down.
  if (isModule) return isRecord(module.default) && module.default.__esModule ? module.default.default : module.default;
  // A script that exports nothing leaves `module.exports` empty.
  return Object.keys(module).length > 0 || module instanceof Promise ? module : undefined;
}
