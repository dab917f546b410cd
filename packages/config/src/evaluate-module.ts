import { readFile } from 'node:fs/promises';
import { isRecord, messageOf, UnstaleError } from '@unstale/core';

/** The default export or `module.exports`. If that is a function or a promise, its result. */
export async function evaluateModule(text: string, file: string): Promise<unknown> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(file, { interopDefault: false });
  // Left to itself, jiti hands JavaScript to Node, which would read the bytes again, as UTF-8.
  const forceTranspile = (await readFile(file, 'utf8')) === text ? undefined : true;
  try {
    const exported = await defaultExport(await jiti.evalModule(text, { filename: file, async: true, forceTranspile }));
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
