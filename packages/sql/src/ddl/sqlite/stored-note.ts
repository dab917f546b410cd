import { type Note, readNote } from '../notes.js';
import { noteIn, tokenize } from './tokens.js';

/** The note in a CREATE statement from SQLite's catalogue. */
export function readStoredNote(definition: string): Note {
  const tokens = tokenize(definition);
  const note = readNote(noteIn(tokens));
  // Databases made by 0.1.0 may hold views that take a TIME as today's date, yet are noted as repeatable.
  return note.repeatable && tokens.some(({ text }) => text === "'now'") ? { ...note, repeatable: false } : note;
}
