import { randomBytes } from 'node:crypto';

const STORED_NAME = /^[\da-f]{32}(\.[a-z\d]{1,7})?$/;
export const STORED_NAME_LENGTH = 40;

/** Only these are shown in the browser. Anything else, HTML and SVG above all, is a download. */
export const IMAGE_TYPES: Readonly<Record<string, string>> = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.gif': 'image/gif',
  '.webp': 'image/webp',
  '.avif': 'image/avif',
};

export const extensionOf = (name: string): string => /\.[a-z\d]{1,7}$/i.exec(name)?.[0].toLowerCase() ?? '';

export const isStoredName = (value: unknown): value is string => typeof value === 'string' && STORED_NAME.test(value);

/** The files that a column names: one, or several with commas between them. */
export const fileNamesIn = (value: unknown): string[] =>
  typeof value === 'string' ? value.split(',').filter(Boolean) : [];

export const isImageName = (name: string): boolean => Object.hasOwn(IMAGE_TYPES, extensionOf(name));

/** The name is random. Of the visitor's name for the file, only a plain extension is kept. */
export const newStoredName = (file: File): string => randomBytes(16).toString('hex') + extensionOf(file.name);
