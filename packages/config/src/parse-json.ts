import { UnstaleError } from '@unstale/core';

/** `JSON.parse`'s message is not passed on: it quotes the text around the fault, which may be a password. */
export function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const before = text.slice(0, lengthBeforeFault(text));
    const lines = before.split('\n');
    throw new UnstaleError(
      'CONFIG_UNREADABLE',
      `${file} is not valid JSON at line ${lines.length}, column ${lines.at(-1)!.length + 1}: ` +
        `${explain(before.trimEnd().at(-1), text[before.length])}.`,
    );
  }
}

function explain(previous: string | undefined, found: string | undefined): string {
  if (found === undefined) return 'it ends too early. Close the open bracket or string';
  if (found === '/' || found === '#') return 'JSON has no comments. Remove it, or use unstale.config.js';
  if (previous === ',' && '}]'.includes(found)) return 'a comma stands before a closing bracket. Remove it';
  if (previous === '\\') return 'a backslash in a string must be doubled';
  if (`'“”„‘’`.includes(found)) return 'names and strings need straight double quotes';
  return 'check the quotes, commas and brackets there';
}

/**
 * Not every `JSON.parse` error has a position, so this searches for the longest prefix that could still become valid.
 */
function lengthBeforeFault(text: string): number {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (canContinue(text.slice(0, middle))) low = middle;
    else high = middle - 1;
  }
  return low;
}

function canContinue(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as SyntaxError;
    return message.startsWith('Unexpected end') || Number(/at position (\d+)/.exec(message)?.[1]) >= start.length;
  }
}
