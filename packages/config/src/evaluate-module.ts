import { readFile } from 'node:fs/promises';
import { Module } from 'node:module';
import { isRecord, messageOf, UnstaleError } from '@unstale/core';

type Compilable = Module & { _compile(text: string, file: string): void };

/** What Node would accept and only fail over later, inside a warm-up: `get<T>(x)` is two comparisons to it. */
const MAY_NEED_COMPILER = /<|\brequire\b|__(dir|file)name|\bimport\s*[(.]|\b(from|import)\s*['"][./#]/;

const alreadyRun = new Set<string>();

/** The default export or `module.exports`. If that is a function or a promise, its result. */
export async function evaluateModule(text: string, file: string): Promise<unknown> {
  try {
    const exported = await defaultExport(runAsItIs(text, file) ?? (await runCompiled(text, file)));
    return typeof exported === 'function' ? await (exported as () => unknown)() : exported;
  } catch (cause) {
    throw new UnstaleError('CONFIG_UNREADABLE', `${file} could not be loaded: ${messageOf(cause).trim()}`, { cause });
  }
}

/**
 * Most configurations, TypeScript ones too, are plain JavaScript, and loading the compiler for them would double a
 * command's time. Whatever fails here is the compiler's to run, or to report.
 */
function runAsItIs(text: string, file: string): unknown {
  if (!file.endsWith('.mjs') && MAY_NEED_COMPILER.test(text)) return undefined;
  // Node keeps an ES module for good, so it would not see a later edit.
  if (alreadyRun.has(file)) return undefined;
  alreadyRun.add(file);
  try {
    const module = Object.assign(new Module(file) as Compilable, { filename: file });
    module._compile(text, file);
    return module.exports;
  } catch {
    return undefined;
  }
}

async function runCompiled(text: string, file: string): Promise<unknown> {
  const { createJiti } = await import('jiti');
  const jiti = createJiti(file, { interopDefault: false });
  // Left to itself, jiti hands JavaScript to Node, which would read the bytes again, as UTF-8.
  const forceTranspile = (await readFile(file, 'utf8')) === text ? undefined : true;
  return jiti.evalModule(text, { filename: file, async: true, forceTranspile });
}

function defaultExport(module: unknown): unknown {
  if (!isRecord(module)) return module;
  const isModule = module.__esModule === true || Symbol.toStringTag in module;
  // A module that was compiled to CommonJS has its default export one level down.
  if (isModule) return isRecord(module.default) && module.default.__esModule ? module.default.default : module.default;
  // A script that exports nothing leaves `module.exports` empty.
  return Object.keys(module).length > 0 || module instanceof Promise ? module : undefined;
}
