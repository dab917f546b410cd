import { Lexer } from '../parse/lexer.js';

/** The words and names in a piece of MySQL that need not be a statement. Nothing, if it cannot be cut into tokens. */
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
