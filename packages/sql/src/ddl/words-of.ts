import { Lexer } from '../parse/lexer.js';

/**
 * The words and quoted names in any MySQL text, such as a trigger's body. Returns undefined if it cannot be tokenized.
 */
export function wordsOf(sql: string): { key: string; name: string }[] | undefined {
  const lexer = new Lexer(sql);
  const words = [];
  try {
    for (let token = lexer.next(); token.type !== 'end'; token = lexer.next()) {
      if (token.type === 'word' || token.type === 'quoted') words.push({ key: token.key, name: token.value });
    }
  } catch {
    return undefined;
  }
  return words;
}
